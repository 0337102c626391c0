// Ethernet, IPv4 and UDP, as far as a count needs them.

/** Both are in the order of the wire. */
export interface Host {
  readonly mac: Buffer;
  readonly address: Buffer;
}

/** The one other host on the guest's link, which is this process. */
export const PEER: Host = { mac: Buffer.of(0x52, 0x55, 10, 0, 2, 2), address: Buffer.of(10, 0, 2, 2) };
export const EVERYONE: Host = { mac: Buffer.alloc(6, 255), address: Buffer.alloc(4, 255) };

export const ETHER_TYPES = { ip: 0x0800, arp: 0x0806 };
export const PROTOCOLS = { tcp: 6, udp: 17 };
export const ETHERNET_BYTES = 14;
export const UDP_BYTES = 8;
const IP_BYTES = 20;

/** A datagram or a segment from the guest. Of one in fragments, only the first. */
export interface Packet {
  readonly from: Host;
  readonly protocol: number;
  readonly fromPort: number;
  readonly toPort: number;
  /** From the UDP or TCP header on. */
  readonly body: Buffer;
}

export function u16(...values: number[]): Buffer {
  return Buffer.from(values.flatMap((value) => [value >> 8, value]));
}

export function u32(value: number): Buffer {
  return u16(value >>> 16, value);
}

export function ethernetFrame(to: Host, type: number, ...body: Buffer[]): Buffer {
  return Buffer.concat([to.mac, PEER.mac, u16(type), ...body]);
}

/** It fills in the checksum of the `body`, which starts with a UDP or TCP header. */
export function ipFrame(to: Host, protocol: number, body: Buffer): Buffer {
  const addresses = Buffer.concat([PEER.address, to.address]);
  const header = Buffer.concat([u16(0x4500, IP_BYTES + body.length, 0, 0), Buffer.of(64, protocol, 0, 0), addresses]);
  header.writeUInt16BE(checksum(header), 10);
  const sum = checksum(Buffer.concat([addresses, u16(protocol, body.length), body]));
  body.writeUInt16BE(sum, protocol === PROTOCOLS.udp ? 6 : 16);
  return ethernetFrame(to, ETHER_TYPES.ip, header, body);
}

export function udpFrame(to: Host, fromPort: number, toPort: number, payload: Buffer): Buffer {
  return ipFrame(to, PROTOCOLS.udp, Buffer.concat([u16(fromPort, toPort, UDP_BYTES + payload.length, 0), payload]));
}

/** Null for any other frame, and for one that is cut short. */
export function packetIn(frame: Buffer): Packet | null {
  if (frame.length < ETHERNET_BYTES + IP_BYTES || frame.readUInt16BE(12) !== ETHER_TYPES.ip) return null;
  const length = frame.readUInt16BE(ETHERNET_BYTES + 2);
  const ip = frame.subarray(ETHERNET_BYTES, ETHERNET_BYTES + length);
  const body = ip.subarray(4 * (ip[0] & 15));
  if (ip.length < length || body.length < UDP_BYTES || (ip.readUInt16BE(6) & 0x1fff) !== 0) return null;
  const from = { mac: frame.subarray(6, 12), address: ip.subarray(12, 16) };
  return { from, protocol: ip[9], fromPort: body.readUInt16BE(0), toPort: body.readUInt16BE(2), body };
}

function checksum(bytes: Buffer): number {
  const sum = bytes.reduce((total, byte, i) => total + (i % 2 === 0 ? byte << 8 : byte), 0);
  return 0xffff - (sum % 0xffff);
}
