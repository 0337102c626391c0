// Each half of a connection alone, in µs and bytes, against docs/model.md.
import { describe, expect, test } from 'vitest';
import { EchoSocket } from '../../dist/sim/tcp/echo-socket.js';
import { Receiver } from '../../dist/sim/tcp/receiver.js';
import { frameBytesOf } from '../../dist/sim/tcp/segment.js';
import { Sender } from '../../dist/sim/tcp/sender.js';
import { World } from '../../dist/sim/world.js';
import { pointOf } from '../support.js';

const MSS = 1448;
const segment = (more) => ({ seq: 0, length: 0, ack: 0, edge: 1e9, sack: 0, ...more });

function sender(recovery = {}) {
  const own = new Sender(
    { firstWindowBytes: 10 * MSS, duplicates: 3, readsSacks: false, backOff: 0.5, timeoutCycles: 100, ...recovery },
    1e9,
  );
  own.written = 1e9;
  return own;
}

/** Sends all that it may, and gives where each segment starts, in segments. */
function flush(own, now = 0) {
  const starts = [];
  for (let bytes = own.nextBytes(); bytes > 0; bytes = own.nextBytes()) starts.push(own.take(bytes, now) / MSS);
  return starts;
}

describe('a sender', () => {
  test('doubles its window each round trip at first', () => {
    const own = sender();
    expect(flush(own)).toHaveLength(10);
    own.onAck(segment({ ack: 10 * MSS }), 0);
    expect(flush(own)).toHaveLength(20);
  });

  test("stops at the edge of the peer's window", () => {
    const own = Object.assign(sender(), { edge: 3.5 * MSS });
    expect(flush(own)).toEqual([0, 1, 2]);
  });

  test.each([
    [false, [0]],
    [true, [0, 1]],
  ])(
    'repairs a gap at the third ACK that shows it (SACKs: %s), halves its window, and then adds a segment a round',
    (readsSacks, resent) => {
      const own = sender({ readsSacks });
      flush(own);
      const afterEach = [1, 2, 3].map(() => (own.onAck(segment({ sack: 2 * MSS }), 0), flush(own)));
      expect(afterEach).toEqual([[], [], resent]);
      own.onAck(segment({ ack: 9 * MSS }), 0);
      expect(flush(own)).toHaveLength(4);
      own.onAck(segment({ ack: 14 * MSS }), 0);
      expect(flush(own)).toHaveLength(6);
    },
  );

  test('does not send again what is acknowledged while a repair waits', () => {
    const own = sender({ readsSacks: true, duplicates: 1 });
    flush(own);
    own.onAck(segment({ sack: 3 * MSS }), 0);
    own.onAck(segment({ ack: 2 * MSS }), 0);
    expect(flush(own)).toEqual([2]);
  });

  test('starts again with one segment at a timeout, which doubles until something is acknowledged', () => {
    const own = sender();
    flush(own);
    const timeouts = [1, 2, 3].map(() => {
      const at = own.timeoutAt;
      own.onTimeout();
      expect(flush(own, at)).toEqual([0]);
      return at;
    });
    expect(timeouts).toEqual([100, 300, 700]);
    own.onAck(segment({ ack: MSS }), 800);
    expect(own.timeoutAt).toBe(Infinity);
    flush(own, 800);
    expect(own.timeoutAt).toBe(900);
  });
});

test('a receiver answers a gap, its repair and a repeat at once, and no segment that is in order', () => {
  const own = new Receiver();
  const heard = [0, 20, 10, 30, 30].map((seq) => {
    own.accept({ seq, length: 10 });
    return [own.ackNow, own.sack, own.takeAck()];
  });
  expect(heard).toEqual([
    [false, 0, 10],
    [true, 20, 10],
    [true, 0, 30],
    [false, 0, 40],
    [true, 0, 40],
  ]);
});

describe("lwIP's echo socket", () => {
  const settingsOf = (tcp) => pointOf({ system: { protocol: 'upstream', tcp }, 'traffic.transport': 'tcp' }).system.tcp;
  const socket = (tcp = 'stock') => new EchoSocket(settingsOf(tcp), (us) => us);
  const data = (i, more) => segment({ seq: i * MSS, length: MSS, ...more });

  test.each([
    ['stock', [64_240, 64_240, 64_240, 'on-ack', 'on-data', 'timer', 'periodic']],
    ['tuned', [64_240, 128_480, 131_400, 'on-copy', 'on-ack', 'counter', 'when-due']],
  ])('%s is as the manual has it', (name, values) => {
    expect(Object.values(settingsOf(name))).toEqual(values);
  });

  test('echoes a segment in a full frame, and sends it again after a second', () => {
    const own = socket();
    own.receive(data(0), 0);
    expect(frameBytesOf(own.send(0))).toBe(1514);
    expect([999_999, 1e6].map((us) => (own.onTimer(us), own.nextBytes()))).toEqual([null, MSS]);
  });

  test('has three segments out at first, and then acknowledges every second one', () => {
    const own = socket();
    const replies = [0, 1, 2, 3, 4].map(
      (i) => (own.receive(data(i), 0), own.nextBytes() === null ? null : own.send(0).length),
    );
    expect(replies).toEqual([MSS, MSS, MSS, null, 0]);
  });

  test.each([
    ['stock', 0],
    ['tuned', 2 * MSS],
  ])('%s has reopened %d bytes of its window before the echo is acknowledged', (name, bytes) => {
    const own = socket(name);
    const edges = [0, 1].map((i) => (own.receive(data(i), 0), own.send(0).edge - 64_240));
    expect(edges).toEqual([0, bytes]);
  });

  test('refuses data while its ring is full', () => {
    const own = socket({ ring_bytes: 2920 });
    expect([0, 1, 2, 3].map((i) => own.receive(data(i), 0))).toEqual([true, true, true, false]);
    expect(own.receive(data(3, { ack: 0 }), 0)).toBe(false);
  });
});

describe('a generator', () => {
  /** One connection to a board that never answers. */
  function alone(traffic) {
    const world = new World(
      pointOf({
        system: { protocol: 'upstream', 'clients.A.fault': 'tx-used-head' },
        traffic: { transport: 'tcp', generators: 1, ...traffic },
      }),
    );
    return [world, world.testbed.peers[0].generators[0]];
  }

  test('sends ten segments, fills its 480 KiB, and tries again after 200 ms', () => {
    const [world, { sender }] = alone({ packet_bytes: MSS, load_mbps: 100 });
    world.run(190_000);
    expect([sender.sent, sender.written]).toEqual([10 * MSS, MSS * Math.floor((480 * 1024) / MSS)]);
    world.run(20_000);
    expect(sender.sent).toBe(MSS);
  });

  test('holds a short segment back until the last has been acknowledged', () => {
    const [world, { sender }] = alone({ packet_bytes: 100, load_mbps: 0.1 });
    world.run(90_000);
    expect([sender.sent, sender.written > 1000]).toEqual([100, true]);
  });

  test('acknowledges a lone segment after 40 ms', () => {
    const world = new World(
      pointOf({
        system: { protocol: 'upstream' },
        traffic: { transport: 'tcp', generators: 1, packet_bytes: 1000, load_mbps: 0.01 },
      }),
    );
    const [{ receiver }] = world.testbed.peers[0].generators;
    while (receiver.next === 0) world.run(500);
    expect([38_000, 3000].map((us) => (world.run(us), receiver.acknowledged))).toEqual([0, 1000]);
  });
});
