// Serial logs, and how their blocks find their rows.
import { describe, expect, test } from 'vitest';
import { readHardwareFile } from '../../dist/results/hardware/files.js';
import { matchBlocks } from '../../dist/results/hardware/match.js';
import { readSerialLog } from '../../dist/results/hardware/serial-log.js';
import { soundBlock } from '../../dist/results/hardware/soundness.js';
import { folderWith, ipbenchRow } from '../support.js';

const entry = (heading, total) => `${heading}\n{\nTotalUtilisation: ${total}\n}\n`;
const section = (...pds) =>
  entry('Total utilisation details:', 100) +
  pds.map((pd) => entry(`Utilisation details for PD: ${pd} (0x1)`, 10)).join('');
const core = (number) => `{CORE ${number}:\n}\n`;

test.each([
  ['other PDs are another core', section('a') + section('b'), ['a0 b1']],
  ['the same PDs are another load', section('a', 'b') + section('b'), ['a0 b0', 'b0']],
  ['a measurement begins a load', `${section('a')}client0 measurement starting\n${section('b')}`, ['a0', 'b0']],
  [
    'numbered cores make one load until one comes again',
    [2, 0, 2].map((number) => core(number) + section('a')).join(''),
    ['a2 a0', 'a2'],
  ],
  ['totals alone are a load each', section() + section(), ['', '']],
])('%s', (_, text, blocks) => {
  expect(
    readSerialLog(text, 'f').map(({ components }) => components.map(({ name, core }) => name + core).join(' ')),
  ).toEqual(blocks);
});

test('one stray letter is noise, but letters throughout are hexadecimal, and a counter that is repeated is the first', () => {
  const totals = (...counts) =>
    readSerialLog(counts.map((count) => entry('Total utilisation details:', count)).join(''), 'f').map(
      ({ cores }) => cores[0].totalCycles,
    );
  expect(totals('10', '1a')).toEqual([10, null]);
  expect(totals('10', '1a', 'ff')).toEqual([16, 26, 255]);
  expect(totals('10\nTotalUtilisation: 20')).toEqual([10]);
  expect(totals('1a', '1b', ...Array(18).fill('10')).at(-1)).toBe(10);
});

test("counters may exceed their core's by the 2% that reading them takes, and no more", () => {
  const counters = (name, totalCycles, kernelCycles = 0) => ({
    name,
    core: 0,
    totalCycles,
    kernelCycles,
    kernelEntries: null,
    schedules: null,
  });
  const kept = (total, ...pds) => {
    const { cores, components } = soundBlock({
      cores: [counters('total', ...total)],
      components: pds.map((pd) => counters('pd', ...pd)),
    }).block;
    return [...cores, ...components].map(({ totalCycles }) => totalCycles);
  };
  expect(kept([100], [102])).toEqual([100, 102]);
  expect(kept([100], [103], [1])).toEqual([100, null, 1]);
  expect(kept([100], [51], [51])).toEqual([100, 51, 51]);
  expect(kept([100], [51], [52])).toEqual([100, null, null]);
  expect(kept([100], [50, 52])).toEqual([100, null]);
  expect(kept([100, 103], [900])).toEqual([null, 900]);
});

describe("a log's blocks", () => {
  function matched(blocks, rows) {
    const notes = [];
    const all = blocks.map((totals) => ({ cores: [totals].flat().map((totalCycles) => ({ totalCycles })) }));
    const found = matchBlocks(
      'f',
      all,
      rows.map((totalCycles) => ({ totalCycles })),
      (note) => notes.push(note),
    );
    return [found.map((block) => all.indexOf(block)), notes.join()];
  }

  test.each([
    [[2000, 1001], [1000, 2000], [1, 0], /^$/],
    [
      [
        [500, 500],
        [2000, 2000],
      ],
      [1000, 2000],
      [0, 1],
      /^$/,
    ],
    [[1000, 1000, 1000], [1000, 1000], [1, 2], /3 blocks for 2 rows. 2 match/],
    [[1003, 2000], [1000, 2000], [-1, 1], /1 match by their total cycles/],
    [[1, 2], [1000, 2000], [0, 1], /may be another run's/],
    [[1, 2], [null, null], [0, 1], /^$/],
    [[1], [1000, 2000], [], /no total cycles match, so the log is left out/],
    [[], [1000], [], /^$/],
  ])('with the cycles %j go to the rows %j as %j', (blocks, rows, order, note) => {
    expect(matched(blocks, rows)).toEqual([order, expect.stringMatching(note)]);
  });
});

test("a capture of both gives ipbench's rows and not the boot's numbers, the clock, and a warning of what cannot be right", () => {
  const text = [
    'CPU:   Freescale i.MX8MMQ rev1.0 1800 MHz (running at 1200 MHz)',
    '1 2 3 4 5 6 7 8 9',
    section('a'),
    ipbenchRow(100),
    section('a').replace('TotalUtilisation: 10\n', 'TotalUtilisation: 999\n'),
    ipbenchRow(200),
  ].join('\n');
  const notes = [];
  const { rows, log } = readHardwareFile(`${folderWith({ f: text })}/f`, (note) => notes.push(note));
  expect(rows.length).toBe(2);
  expect(log.blocks.length).toBe(2);
  expect(log.clockMhz).toBe(1200);
  expect(notes).toEqual([expect.stringMatching(/f: warning: in block 2, the console's cycles for a cannot be right/)]);
});
