// Ten replies, whose time in each stage is worked out by hand.
import { expect, test } from 'vitest';
import { stageTotals } from '../../dist/sim/measure/stages.js';
import { DROP_NAMES, STAGE_NAMES } from '../../dist/sim/net/flow.js';

function totalsOf({ cycles, drops = {}, meanRtt, tcpFrames }) {
  const frames = {
    stageCycles: Float64Array.from(STAGE_NAMES, (name) => cycles[name] ?? 0),
    drops: Float64Array.from(DROP_NAMES, (name) => drops[name] ?? 0),
    wireCycles: 2,
    rtts: { count: 10, mean: meanRtt },
  };
  const totals = stageTotals({ frames, flow: tcpFrames ? { ...frames } : frames, replyWireCycles: 3 }, tcpFrames);
  return Object.fromEntries([...totals].filter(([, total]) => total > 0));
}

test("packets that were dropped on the way take their share of the early stages' time with them", () => {
  // Forty pass the NIC, twenty reach the client, and ten are answered. Those lost at the switch never came.
  const drops = { switch: 99, rx_used: 20, tx_free: 10 };
  expect(totalsOf({ cycles: { nic_rx: 400, rx_used: 400, service: 150 }, drops, meanRtt: 50 })).toEqual({
    wire: 50,
    nic_rx: 100,
    rx_used: 200,
    service: 150,
  });
});

test('the stages are stretched to add up to the RTTs', () => {
  expect(totalsOf({ cycles: { service: 150 }, meanRtt: 40 })).toEqual({ wire: 100, service: 300 });
});

test("a TCP message has one frame's trip each way, and the rest of its RTT is TCP's own wait", () => {
  expect(totalsOf({ cycles: { service: 400 }, meanRtt: 100, tcpFrames: 40 })).toEqual({
    wire: 50,
    service: 200,
    tcp: 750,
  });
});
