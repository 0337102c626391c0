// What the property tests do to a running world, and expect of it.
import { expect } from 'vitest';

export function expectOneOwnerEach({ board }) {
  const places = new Map(board.buffers.map((buffer) => [buffer, 0]));
  for (const ring of board.rings)
    for (let i = 0; i < ring.length; i++) places.set(ring.at(i), places.get(ring.at(i)) + 1);
  // Today's sDDF lends a broadcast to several clients, and counts them.
  expect([...places].filter(([buffer, count]) => count !== Math.max(1, buffer.references)).length).toBe(0);
}

export function expectEveryPacketCounted({ board, testbed }) {
  for (const flow of testbed.flows) {
    const held = board.buffers.filter(({ live, host }) => live && host.flow === flow);
    expect(flow.sent).toBe(flow.delivered + flow.dropped + flow.filtered + held.length);
  }
}

/** The periodic timeout would hide a lost wake-up. */
export function stopTimeouts({ board }) {
  for (const component of board.components ?? []) if ('tickCycles' in component) component.tickCycles = 1e12;
}

export function stopTraffic({ testbed }) {
  for (const port of testbed.ports) for (const host of [...port.order]) port.schedule(host, Infinity);
  for (const { port, generators } of testbed.peers)
    if (port === null && generators.length > 0) generators[0].sendAt = Infinity;
}
