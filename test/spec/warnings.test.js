import { expect, test } from 'vitest';
import { bundledSpecs } from '../../dist/spec/bundled.js';
import { loadSpec } from '../../dist/spec/spec.js';
import { specOf } from '../support.js';

const TODAY = { platform: 'maaxboard', 'system.protocol': 'upstream' };

test.each([
  [{ 'system.clients.A.priority': 102 }, /A cannot be built: it calls the timer/],
  [{ 'system.clients.A.count': 30 }, /it has 64 PDs, and Microkit allows 63/],
  [{ 'system.driver.budget_us': 20 }, /budget_us cannot be built/],
  [{ 'system.clients.A.queues.client_rx': 100 }, /a power of two, and 100 is not/],
  [{ 'system.clients.A.queues.tx_free': 16 }, /tx_used and tx_free have one size/],
])('%j runs, with a warning that it cannot be built', (spec, message) => {
  expect(specOf({ ...TODAY, ...spec }).warnings.join('\n')).toMatch(message);
});

test.each([
  [{ 'traffic.packet_bytes': 64 }, 'packets of 64 bytes'],
  [{ 'hardware.nic.link_mbps': 10_000 }, 'a link of 10000 Mb/s'],
  [{ 'hardware.clock_mhz': 600 }, 'a clock of 600 MHz'],
  [{ 'system.protocol': 'upstream' }, 'protocol upstream'],
  [{ platform: 'maaxboard', 'system.stack': 'linux' }, 'stack linux'],
  [{ ...TODAY, 'system.kernel': 'smp' }, 'kernel smp'],
])('%j is extrapolation', (content, reason) => {
  const { warnings, cases } = specOf(content);
  expect(warnings).toEqual([expect.stringMatching(new RegExp(`extrapolation.*${reason}`))]);
  expect(cases[0].extrapolation).toContain(reason);
});

test("none of the thesis's experiments is extrapolation", () => {
  const guessing = bundledSpecs()
    .map((file) => loadSpec(file))
    .filter(({ cases }) => cases.some(({ extrapolation }) => extrapolation));
  expect(guessing.map(({ name }) => name)).toEqual([
    'bursty-neighbour',
    'control-loop',
    'firewall',
    'isolation-faults',
    'policy-swap',
    'restart',
    'smp-costs',
    'split-muxes',
    'tcp',
    'ten-gig',
    'vswitch',
    'web-server',
  ]);
});
