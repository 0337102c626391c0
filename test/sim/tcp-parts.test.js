// Each half of a connection alone, in µs and bytes, against docs/model.md.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EchoSocket } from '../../dist/sim/tcp/echo-socket.js';
import { Receiver } from '../../dist/sim/tcp/receiver.js';
import { ReplySocket } from '../../dist/sim/tcp/reply-socket.js';
import { frameBytesOf } from '../../dist/sim/tcp/segment.js';
import { TcpSender } from '../../dist/sim/tcp/sender.js';
import { World } from '../../dist/sim/world.js';
import { pointOf } from '../support.js';

const MSS = 1448;
const segment = (more) => ({ seq: 0, length: 0, ack: 0, edge: 1e9, sack: 0, ...more });

function sender(recovery = {}) {
  const own = new TcpSender(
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

  test('repairs a second gap of the same window at once, and does not shrink the window again', () => {
    const own = sender();
    flush(own);
    for (let i = 0; i < 3; i++) own.onAck(segment({ sack: MSS }), 0);
    flush(own);
    own.onAck(segment({ ack: 4 * MSS, sack: 5 * MSS }), 0);
    expect(flush(own)).toEqual([4]);
    own.onAck(segment({ ack: 9 * MSS }), 0);
    expect(flush(own)).toEqual([10, 11, 12, 13]);
  });

  test('times out from the last ACK that made progress, and keeps at least two segments after a loss', () => {
    const own = sender({ firstWindowBytes: 2 * MSS, duplicates: 1 });
    flush(own);
    own.onAck(segment({ sack: MSS }), 10);
    expect(flush(own, 10)).toEqual([0]);
    expect(own.timeoutAt).toBe(100);
    own.onAck(segment({ ack: MSS }), 30);
    expect(flush(own, 30)).toEqual([2]);
    expect(own.timeoutAt).toBe(130);
  });

  test('is nearly shut once two thirds of its window are out and more waits', () => {
    const own = sender({ firstWindowBytes: 9 * MSS });
    expect([6, 1].filter((count) => (own.take(count * MSS, 0), own.nearlyShut))).toEqual([1]);
    expect(Object.assign(own, { written: 9 * MSS }).nearlyShut).toBe(false);
  });

  test('after a timeout, doubles its window only up to half of what was out, and never waits over 128 timeouts', () => {
    const own = sender({ firstWindowBytes: 8 * MSS });
    flush(own);
    own.onTimeout();
    const rounds = [1, 2, 3, 4, 5].map(() => {
      const { length } = flush(own);
      own.onAck(segment({ ack: own.sent }), 0);
      return length;
    });
    expect(rounds).toEqual([1, 2, 4, 5, 6]);
    for (let i = 0; i < 10; i++) own.onTimeout();
    flush(own);
    expect(own.timeoutAt).toBe(12_800);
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

test('whatever the order of segments, a receiver acknowledges up to the first gap, and names what follows it', () => {
  const property = fc.property(fc.array(fc.nat(7), { maxLength: 20 }), (numbers) => {
    const [own, heard] = [new Receiver(), new Set()];
    for (const number of numbers) {
      own.accept({ seq: 10 * number, length: 10 });
      heard.add(number);
      const gap = [...Array(9).keys()].find((each) => !heard.has(each));
      const [beyond = 0] = [...heard].filter((each) => each > gap).sort();
      expect(own.next).toEqual(10 * gap);
      expect(own.sack).toEqual(10 * beyond);
    }
  });
  fc.assert(property, { seed: 1 });
});

test('a bare ACK calls for no answer, even beyond a gap, unless it is a probe', () => {
  const own = new Receiver();
  own.accept({ seq: 0, length: 10 });
  expect([10, 30, 9].map((seq) => (own.accept({ seq, length: 0 }), [own.ackNow, own.sack]))).toEqual([
    [false, 0],
    [false, 0],
    [true, 0],
  ]);
});

describe("lwIP's echo socket", () => {
  const settingsOf = (tcp) => pointOf({ system: { protocol: 'upstream', tcp }, 'traffic.transport': 'tcp' }).system.tcp;
  const socket = (tcp = 'stock') => new EchoSocket(settingsOf(tcp), (us) => us);
  const data = (i, more) => segment({ seq: i * MSS, length: MSS, ...more });
  const echo = (own, ...numbers) => numbers.forEach((i) => (own.receive(data(i), 0), own.send(0)));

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

  test.each([
    ['on-data', 2 * MSS],
    ['on-ack', 3 * MSS],
  ])('that pushes %s has written %d bytes after a bare ACK, and the rest at its timer', (push, bytes) => {
    const own = new EchoSocket({ ...settingsOf('stock'), push, sendBufferBytes: 2 * MSS }, (us) => us);
    for (const i of [0, 1, 2]) own.receive(data(i), 0);
    own.send(0);
    own.receive(segment({ seq: 3 * MSS, ack: MSS }), 0);
    expect(own.sender.written).toBe(bytes);
    own.onTimer(1);
    expect(own.sender.written).toBe(3 * MSS);
  });

  test('sends an ACK that it has delayed at its timer', () => {
    const own = socket();
    echo(own, 0, 1, 2);
    own.receive(data(3), 0);
    expect(own.nextBytes()).toBe(null);
    expect((own.onTimer(1), own.nextBytes())).toBe(0);
    expect(own.send(1).ack).toEqual(4 * MSS);
    expect((own.onTimer(2), own.nextBytes())).toBe(null);
  });

  test('repairs one segment at the third ACK that shows a gap', () => {
    const own = socket();
    echo(own, 0, 1, 2);
    const bytes = [1, 2, 3].map(() => (own.receive(segment({ seq: 3 * MSS, sack: 2 * MSS }), 0), own.nextBytes()));
    expect(bytes).toEqual([null, null, MSS]);
    expect(own.send(0).seq).toBe(0);
    expect(own.nextBytes()).toBe(null);
  });

  test('acknowledges no bare ACK, and takes one although its ring is full', () => {
    const own = socket({ ring_bytes: 2920 });
    for (let i = 0; i < 3; i++) own.receive(segment(), 0);
    expect((own.onTimer(1), own.nextBytes())).toBe(null);
    for (const i of [0, 1, 2]) own.receive(data(i), 0);
    expect(own.receive(segment({ seq: 3 * MSS }), 0)).toBe(true);
  });

  test('refuses data while its ring is full', () => {
    const own = socket({ ring_bytes: 2920 });
    expect([0, 1, 2, 3].filter((i) => own.receive(data(i), 0))).toEqual([0, 1, 2]);
    expect(own.receive(data(3, { ack: 0 }), 0)).toBe(false);
  });
});

describe("lwIP's reply socket", () => {
  /** Requests of 100 bytes, each answered with so many. */
  function server(replyBytes) {
    const settings = { windowBytes: 8000, sendBufferBytes: 4000 };
    return new ReplySocket(settings, (us) => us, { endOf: (i) => 100 * (i + 1) }, replyBytes);
  }

  test('answers a request only once all of it has come', () => {
    const own = server(700);
    expect([0, 60, 120].map((seq) => (own.receive(segment({ seq, length: 60 }), 0), own.sender.written))).toEqual([
      0, 700, 700,
    ]);
  });

  test('writes a long reply as ACKs make room, and reads the next request once it all fits', () => {
    const own = server(5000);
    own.receive(segment({ length: 200 }), 0);
    const written = [0, 999, 3000].map((ack) => (own.receive(segment({ seq: 200, ack }), 0), own.sender.written));
    expect(written).toEqual([4000, 4999, 7000]);
  });

  test('announces a window that has opened by a quarter, but not one that has opened by less', () => {
    const own = server(0);
    own.receive(segment({ length: 1900 }), 0);
    expect(own.nextBytes()).toBe(null);
    expect(own.send(0).edge).toBe(9900);
    own.receive(segment({ seq: 1900, length: 2000 }), 0);
    expect(own.nextBytes()).toBe(0);
    expect(own.send(0).edge).toBe(11_900);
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
    expect(sender.sent).toEqual(10 * MSS);
    expect(sender.written).toEqual(MSS * Math.floor((480 * 1024) / MSS));
    world.run(20_000);
    expect(sender.sent).toBe(MSS);
  });

  test('holds a short segment back until the last has been acknowledged', () => {
    const [world, { sender }] = alone({ packet_bytes: 100, load_mbps: 0.1 });
    world.run(90_000);
    expect(sender.sent).toBe(100);
    expect(sender.written).toBeGreaterThan(1000);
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

  /** Gives a function that hands a generator segments from the board, and tells what it sends within so long. */
  function hearing(traffic) {
    const [world, own] = alone(traffic);
    const sent = [];
    const fill = own.fill.bind(own);
    own.fill = (buffer, at) => (fill(buffer, at), sent.push(buffer.segment));
    return (us, ...segments) => {
      for (const each of segments) own.expect({ segment: segment(each), live: true }, world.clock.now);
      world.run(us);
      return sent.splice(0).map(({ seq, length, ack }) => [seq, length, ack]);
    };
  }

  test('repairs all of a gap at the first SACK, and keeps 70% of its window', () => {
    const hear = hearing({ packet_bytes: MSS, load_mbps: 100 });
    hear(10_000);
    expect(hear(1000, { sack: 2 * MSS })).toEqual([0, MSS].map((seq) => [seq, MSS, 0]));
    expect(hear(1000, { ack: 9 * MSS })).toHaveLength(6);
  });

  test('acknowledges two full segments at once, and probes a shut window every 200 ms', () => {
    const hear = hearing({ packet_bytes: MSS, load_mbps: 100 });
    hear(10_000);
    const [first, second] = [0, MSS].map((seq) => ({ seq, length: MSS, edge: 0 }));
    expect(hear(1000, first)).toEqual([]);
    expect(hear(1000, second)).toEqual([[10 * MSS, 0, 2 * MSS]]);
    // The board's first window holds 44 segments, and it never opens more.
    for (const count of [10, 30, 44]) hear(2000, { seq: 2 * MSS, ack: count * MSS, edge: 0 });
    expect([190_000, 20_000, 170_000, 30_000].map((us) => hear(us))).toEqual(
      [0, 1, 0, 1].map((probes) => Array(probes).fill([44 * MSS - 1, 0, 2 * MSS])),
    );
  });
});
