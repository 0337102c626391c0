// The host on the guest's link, against frames made by hand.
import { expect, test } from 'vitest';
import { u16, u32 } from '../../dist/count/net/frames.js';
import { Lan } from '../../dist/count/net/lan.js';
import { Guest } from '../../dist/count/qemu/guest.js';

const GUEST = { mac: Buffer.of(2, 0, 0, 0, 0, 1), address: Buffer.of(10, 0, 2, 15) };
const [SYN_ACK, ACK, FIN_ACK] = [0x12, 0x10, 0x11];

function fromGuest(protocol, body, { mac, address } = GUEST, fragment = 0) {
  const header = [u16(0x4500, 20 + body.length, 0, fragment, 0x4000 + protocol, 0), address, Buffer.alloc(4)];
  return Buffer.concat([Buffer.alloc(6), mac, u16(0x0800), ...header, body]);
}
const segment = (flags, sequence, ack, window, { options = [], data = '' } = {}) =>
  fromGuest(
    6,
    Buffer.concat([
      u16(80, 40_000),
      u32(sequence),
      u32(ack),
      u16(((20 + options.length) << 10) | flags, window, 0, 0),
      Buffer.from(options),
      Buffer.from(data),
    ]),
  );
const lengthsOf = (frames) => frames.map(({ length }) => length - 54);
/** Of bytes that hold their own checksum, this is 0. */
const residue = (bytes) => bytes.reduce((sum, byte, i) => sum + (i % 2 ? byte : byte << 8), 0) % 0xffff;

function connected(options, window) {
  const lan = new Lan();
  const connection = lan.connect(GUEST, 80);
  lan.take();
  lan.hear(segment(SYN_ACK, 0xffff_ffff, 1, window, { options }));
  lan.take();
  return { lan, connection };
}

test('a datagram of odd length has both its checksums', () => {
  const lan = new Lan();
  lan.sendUdp(GUEST, 53, Buffer.from('odd'));
  const [frame] = lan.take();
  expect(residue(frame.subarray(14, 34))).toBe(0);
  expect(residue(Buffer.concat([frame.subarray(26, 34), u16(17, 11), frame.subarray(34)]))).toBe(0);
});

test('a reply in fragments is one reply, and a frame that is cut short is none', () => {
  const lan = new Lan();
  const body = Buffer.concat([u16(53, 40_000, 3008, 0), Buffer.alloc(8)]);
  for (const frame of [
    fromGuest(17, body, GUEST, 0x2000),
    fromGuest(17, body, GUEST, 185),
    fromGuest(17, body).subarray(0, -1),
  ])
    lan.hear(frame);
  expect(lan.replies).toEqual([3000]);
});

test('each MAC address gets an address of its own by DHCP, and is known once it uses it', () => {
  const lan = new Lan();
  const offered = (last) => {
    const request = Buffer.concat([
      u16(68, 67, 251, 0),
      Buffer.alloc(33),
      Buffer.of(last),
      Buffer.alloc(206),
      Buffer.of(53, 1, 1),
    ]);
    lan.hear(fromGuest(17, request, { ...GUEST, address: Buffer.alloc(4) }));
    return lan.take()[0].subarray(58, 62).join('.');
  };
  expect([1, 2, 1].map(offered)).toEqual(['10.0.2.15', '10.0.2.16', '10.0.2.15']);
  expect(lan.hosts).toEqual([]);
  lan.hear(fromGuest(17, u16(1, 1, 8, 0)));
  expect(lan.hosts).toEqual([GUEST]);
});

test("TCP keeps to the guest's segment size and its scaled window", () => {
  const { lan, connection } = connected([2, 4, 3, 232, 1, 3, 3, 2], 2500);
  connection.write(Buffer.alloc(7500));
  // The window in a SYN is never scaled.
  expect(lengthsOf(lan.take())).toEqual([1000, 1000]);
  lan.hear(segment(ACK, 0, 2001, 1400));
  expect(lengthsOf(lan.take())).toEqual([1000, 1000, 1000, 1000, 1000, 500]);
  expect(connection.drained).toBe(false);
  lan.hear(segment(ACK, 0, 7501, 1400));
  expect(connection.drained).toBe(true);
});

test('TCP acknowledges every second segment, takes none twice, and answers a close', () => {
  const { lan, connection } = connected([], 1000);
  for (const [sequence, data] of [
    [0, 'ab'],
    [2, 'cd'],
    [2, 'cd'],
  ])
    lan.hear(segment(ACK, sequence, 1, 1000, { data }));
  expect(lan.take().map((frame) => frame.readUInt32BE(42))).toEqual([4, 4]);
  lan.hear(segment(FIN_ACK, 4, 1, 1000, { data: 'e' }));
  expect(connection).toMatchObject({ text: 'abcde', state: 'closed' });
  expect(lan.take()[0][47]).toBe(FIN_ACK);
});

test('a utilisation port that is slow to greet is still found, and is the only one tried after that', async () => {
  const connections = [];
  const connect = (_, port) => connections[connections.push({ port, state: 'open', text: '', reset() {} }) - 1];
  const guest = new Guest(null, null, { lan: { connect, take: () => [], heard: 0 } }, {}, null);
  let settled = 0;
  guest.settle = async () => {
    if (++settled % 5 === 0 && connections.at(-1).port === 1236) connections.at(-1).text = '100 IPBENCH V1.0\n';
  };
  expect((await guest.utilisationPort(0.05)).port).toBe(1236);
  connections.length = 0;
  await guest.utilisationPort(0.05);
  expect(connections.map(({ port }) => port)).toEqual([1236]);
});
