// All that the guest has on its link: a DHCP server, a gateway that answers ARP, and the client that loads it.
import {
  ETHER_TYPES,
  ETHERNET_BYTES,
  ethernetFrame,
  EVERYONE,
  type Host,
  packetIn,
  PEER,
  PROTOCOLS,
  u16,
  u32,
  UDP_BYTES,
  udpFrame,
} from './frames.js';
import { TcpConnection } from './tcp.js';

const FIRST_HOST = 15;
const FIRST_PORT = 40_000;
const ARP = { request: 1, reply: 2, bytes: 28 };
const DHCP = { server: 67, client: 68, options: 240, discover: 1, offer: 2, request: 3, ack: 5 };
const DHCP_OPTIONS = { pad: 0, mask: 1, router: 3, lease: 51, type: 53, server: 54, end: 255 };

/** It never sends by itself. Whoever paces the guest takes what is due, and delivers it. */
export class Lan {
  /** Those of the guest that have shown an address, in that order. */
  readonly hosts: Host[] = [];
  /** How many frames the guest has sent. */
  heard = 0;
  /** The payload's length in each datagram that has answered ours. */
  replies: number[] = [];
  private readonly outbox: Buffer[] = [];
  /** The MAC addresses that have been offered an address, in hexadecimal. */
  private readonly leases: string[] = [];
  private readonly connections: TcpConnection[] = [];

  take(): Buffer[] {
    for (const connection of this.connections) connection.flush();
    return this.outbox.splice(0);
  }

  /** Asks who has the first few addresses, as a guest that needs no DHCP may say nothing by itself. */
  scan(count: number): void {
    for (let i = 0; i < count; i++) this.postArp(ARP.request, PEER.address, { ...EVERYONE, address: addressOf(i) });
  }

  sendUdp(to: Host, port: number, payload: Buffer): void {
    this.outbox.push(udpFrame(to, FIRST_PORT, port, payload));
  }

  connect(to: Host, port: number): TcpConnection {
    const ports = [FIRST_PORT + this.connections.length, port] as const;
    const connection = new TcpConnection(to, ports, (frame) => this.outbox.push(frame));
    this.connections.push(connection);
    return connection;
  }

  hear(frame: Buffer): void {
    this.heard++;
    if (frame.length >= ETHERNET_BYTES + ARP.bytes && frame.readUInt16BE(12) === ETHER_TYPES.arp)
      this.hearArp(frame.subarray(ETHERNET_BYTES));
    const packet = packetIn(frame);
    if (packet === null) return;
    const { from, protocol, toPort, body } = packet;
    this.meet(from);
    if (protocol === PROTOCOLS.tcp && toPort >= FIRST_PORT) this.connections.at(toPort - FIRST_PORT)?.hear(body);
    if (protocol !== PROTOCOLS.udp) return;
    if (toPort === FIRST_PORT) this.replies.push(body.readUInt16BE(4) - UDP_BYTES);
    if (toPort === DHCP.server) this.hearDhcp(body.subarray(UDP_BYTES));
  }

  private meet(host: Host): void {
    if (host.address[0] !== 0 && !this.knows(host.address)) this.hosts.push(host);
  }

  private knows(address: Buffer): boolean {
    return this.hosts.some((host) => host.address.equals(address));
  }

  /** It stands in for any gateway. A guest that has no address yet is only asking whether one is free. */
  private hearArp(arp: Buffer): void {
    const sender = { mac: arp.subarray(8, 14), address: arp.subarray(14, 18) };
    const wanted = arp.subarray(24, 28);
    this.meet(sender);
    if (arp.readUInt16BE(6) === ARP.request && sender.address[0] !== 0 && !this.knows(wanted))
      this.postArp(ARP.reply, wanted, sender);
  }

  private postArp(operation: number, ours: Buffer, to: Host): void {
    const start = u16(1, ETHER_TYPES.ip, 0x0604, operation);
    this.outbox.push(ethernetFrame(to, ETHER_TYPES.arp, start, PEER.mac, ours, to.mac, to.address));
  }

  private hearDhcp(request: Buffer): void {
    let at = DHCP.options;
    while (at < request.length && request[at] !== DHCP_OPTIONS.type)
      at += request[at] === DHCP_OPTIONS.pad ? 1 : 2 + request[at + 1];
    const type = request[at + 2];
    if (type !== DHCP.discover && type !== DHCP.request) return;
    const mac = request.toString('hex', 28, 34);
    if (!this.leases.includes(mac)) this.leases.push(mac);
    const reply = Buffer.from(request.subarray(0, DHCP.options));
    reply[0] = 2;
    addressOf(this.leases.indexOf(mac)).copy(reply, 16);
    const option = (code: number, value: Buffer): Buffer => Buffer.of(code, value.length, ...value);
    const options = Buffer.concat([
      option(DHCP_OPTIONS.type, Buffer.of(type === DHCP.discover ? DHCP.offer : DHCP.ack)),
      option(DHCP_OPTIONS.server, PEER.address),
      option(DHCP_OPTIONS.router, PEER.address),
      option(DHCP_OPTIONS.mask, Buffer.of(255, 255, 255, 0)),
      option(DHCP_OPTIONS.lease, u32(86_400)),
      Buffer.of(DHCP_OPTIONS.end),
    ]);
    this.outbox.push(udpFrame(EVERYONE, DHCP.server, DHCP.client, Buffer.concat([reply, options])));
  }
}

/** The same as QEMU's own DHCP server would give. */
function addressOf(index: number): Buffer {
  return Buffer.of(10, 0, 2, FIRST_HOST + index);
}
