import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { simulate } from '../../dist/sim/simulate.js';
import { Receiver } from '../../dist/sim/tcp/receiver.js';
import { World } from '../../dist/sim/world.js';
import { pointOf, specOf } from '../support.js';
import { all, RUNS, tcp, traffic } from './systems.js';

const run = (preset, load_mbps) =>
  simulate(
    pointOf({
      platform: 'maaxboard',
      system: { protocol: 'upstream', tcp: preset },
      traffic: { transport: 'tcp', load_mbps, samples: 10_000 },
    }),
  );

test('a receiver never passes a byte that has not come, and has them all in the end, in any order', () => {
  const pieces = fc.array(fc.integer({ min: 1, max: 50 }), { minLength: 1, maxLength: 12 });
  const property = fc.property(pieces, fc.array(fc.nat(), { maxLength: 20 }), (lengths, order) => {
    let end = 0;
    const segments = lengths.map((length) => ({ seq: (end += length) - length, length }));
    const [receiver, seen] = [new Receiver(), new Set()];
    for (const segment of [...order.map((i) => segments[i % segments.length]), ...segments.toReversed()]) {
      receiver.accept(segment);
      seen.add(segment);
      expect(receiver.next).toBe(segments.find((each) => !seen.has(each))?.seq ?? end);
    }
  });
  fc.assert(property, { seed: 1 });
});

test('every byte comes back once and in order, whatever is dropped, and no window is overrun', () => {
  let dropped = 0;
  const hardware = all({ 'testbed.switch_buffer_kib': fc.constantFrom(4, 16, 64) });
  const property = fc.property(all({ system: tcp, traffic, hardware }), (spec) => {
    const world = new World(pointOf(spec, 'traffic.transport=tcp'));
    const clients = world.board.components.filter((each) => 'sockets' in each);
    const connections = clients.flatMap(({ sockets, peers }) =>
      sockets.map((socket, i) => ({ socket, peer: peers[i] })),
    );
    for (let look = 0; look < 40; look++) {
      world.run(17 + 30 * look);
      for (const { socket, peer } of connections) {
        const owed = socket.replyBytes === undefined ? socket.receiver.next : socket.answered * socket.replyBytes;
        const stages = [peer.receiver.next, socket.sender.written, owed, peer.askedBytes];
        expect(stages).toEqual(stages.toSorted((a, b) => a - b));
        expect(socket.receiver.next).toBeLessThanOrEqual(peer.sender.written);
        expect(peer.sender.sent).toBeLessThanOrEqual(socket.edge);
        expect(socket.sender.sent).toBeLessThanOrEqual(socket.sender.edge);
        expect(socket.edge - socket.receiver.next).toBeLessThanOrEqual(world.point.system.tcp.windowBytes);
      }
    }
    for (const { peer } of connections) peer.dueAt = Infinity;
    const missing = () => connections.map(({ peer }) => peer.askedBytes - peer.receiver.next).filter(Boolean);
    for (let seconds = 0; seconds < 600 && missing().length > 0; seconds++) world.run(1e6);
    expect(missing()).toEqual([]);
    dropped += connections.filter(({ peer }) => peer.flow.dropped > 0).length;
  });
  fc.assert(property, { seed: 4, numRuns: RUNS / 2, endOnFailure: true });
  expect(dropped).toBeGreaterThan(5);
});

describe('the echo server as it ships', () => {
  test('sends two segments for each message at a light load', () => {
    const { components, total } = run('stock', 10);
    expect(components.find(({ name }) => name === 'tx_mux').packets / total.deliveredPackets).toBeGreaterThan(1.9);
  });

  test('levels off below the tuned one, loses nothing, and keeps messages waiting in the send buffers', () => {
    const [stock, tuned] = [run('stock', 950).total, run('tuned', 950).total];
    expect(stock.throughputMbps).toBeLessThan(0.85 * tuned.throughputMbps);
    expect(stock.lossPct).toBe(0);
    expect(stock.rtt.medianUs).toBeGreaterThan(10_000);
  });
});

test('Linux refuses TCP, as nothing was measured', () => {
  expect(() => specOf({ 'system.stack': 'linux', 'traffic.transport': 'tcp' })).toThrow(/Linux|linux/);
});
