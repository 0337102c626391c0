import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { accuracyOf, caveatsOf } from '../../dist/results/caveats.js';
import { isFaulty } from '../../dist/results/clients.js';
import { simulatorNames } from '../../dist/results/components.js';
import { componentNoun } from '../../dist/results/kinds.js';
import { fromCsv, toCsv } from '../../dist/results/csv.js';
import { byFigure } from '../../dist/io/text.js';
import { storeSimulation } from '../../dist/results/folders.js';
import { findResults, leftBehind, readResults, writeResults } from '../../dist/results/store.js';
import { averaged } from '../../dist/results/table.js';
import { results } from '../analysis/support.js';
import { folderWith } from '../support.js';

const points = (...rows) =>
  results(
    rows.flatMap((row, x) => [
      { x, client: 'A', ...row },
      { x, ...row },
    ]),
  );
const caveats = (...rows) => caveatsOf(points(...rows));

test('each caveat names its points, or none where it is so of all', () => {
  const guess = { extrapolation: 'small packets' };
  expect(caveats({})).toEqual([]);
  expect(caveats(guess, guess)).toEqual(['extrapolation: small packets']);
  expect(caveats({}, guess)).toEqual(['extrapolation at v, x=1: small packets']);
  const alone = results([{ x: 0, ...guess }, { x: 1 }]);
  expect(caveatsOf(alone)).toEqual(['extrapolation at v, x=0: small packets']);
  expect(caveats({}, { shortfall: 'slow' }, { doubt: 'odd' }, { doubt: 'odd' })).toEqual([
    expect.stringMatching(/^the generators fell short at v, x=1 \(slow\)/),
    'at v, x=2; v, x=3: odd',
  ]);
  expect(caveats({ converged: 'yes' }, { converged: 'no' })).toEqual([
    expect.stringMatching(/^v, x=1 did not converge/),
  ]);
  const doubts = (count) => caveats(...Array.from({ length: count }, (_, i) => ({ doubt: `d${i}` })));
  expect(doubts(5).at(-1)).toBe('at v, x=4: d4');
  expect(doubts(7).slice(4)).toEqual(['at v, x=4: d4', 'results.csv has more doubts']);
});

test('the error to expect is given for simulated points that are not extrapolation', () => {
  const error = { throughput: 1, cpu: 2, rtt: 3 };
  const of = (rows, spec, source = 'simulated') => accuracyOf({ ...points(...rows), manifest: { source, spec } });
  const guess = { extrapolation: 'x' };
  expect(of([{}], { error_pct: error })).toMatch(/^Expect.* 1% on throughput.* 2% on CPU.* 3% on .*RTT.*and more/);
  expect(of([{}, guess], { error_pct: {}, unfitted_error_pct: error })).toMatch(
    /not extrapolation.* 2% on CPU.*counting/,
  );
  expect(of([guess], { error_pct: error })).toBe(null);
  expect(of([{}], {})).toBe(null);
  expect(of([{}], { error_pct: error }, 'measured')).toBe(null);
});

test('a point is under-loaded if any of its repeats was', () => {
  expect(averaged(results([{}, { shortfall: 'slow' }]).tables.results, 'results')).toMatchObject([
    { shortfall: 'slow' },
  ]);
});

test('a client is faulty by its own setting, by that of all, or by a swept value', () => {
  const faulty = (settings, row) =>
    isFaulty({ variant: 'v', client: 'A', ...row }, { manifest: { spec: { variants: { v: { settings } } } } });
  const [own, all] = ['A', '*'].map((name) => `system.clients.${name}.fault`);
  expect(faulty({ [own]: 7 })).toBe(true);
  expect(faulty({ [all]: 7 })).toBe(true);
  expect(faulty({}, { [own]: 7 })).toBe(true);
  expect(faulty({})).toBe(false);
  expect(faulty({ [own]: 'none', [all]: 7 })).toBe(false);
  expect(faulty({ [all]: 7 }, { client: 'total' })).toBe(false);
});

test("a board's PDs get the simulator's names, from a Microkit file where either side has one", () => {
  const side = (source, pds) => ({
    ...results(['web', 'log', 'total'].map((client) => ({ client }))),
    manifest: { source, spec: { layout: { pds } } },
  });
  const pds = ['eth', 'net_virt_tx', 'client1_net_copier', 'client2', 'splitter'];
  expect(
    pds.map(simulatorNames(side('measured', []), [side('simulated', [{ pd: 'splitter', name: 'rx_mux' }])])),
  ).toEqual(['driver', 'tx_mux', 'log.copier', 'client2', 'rx_mux']);
  expect(pds.map(simulatorNames(side('simulated', [])))).toEqual(pds);
  expect(componentNoun('rx_mux', 'rx_mux')).toBe('the Rx mux');
  expect(componentNoun('tx_free_mux', 'tx_free_mux')).toBe('the Tx free mux');
  expect(componentNoun('ext.driver', 'driver')).toBe("ext's driver");
  expect(componentNoun('A.copier', 'copier')).toBe("A's copier");
  expect(componentNoun('A', 'client')).toBe('A');
  expect(componentNoun('driver', 'forwarder')).toBe('driver');
});

test('experiments are ordered by their figures', () => {
  const titles = ['Figure 6.20', 'Figures 7.3 and 7.4', 'Figure 7.11', 'Other'];
  expect(
    titles
      .toReversed()
      .map((title) => ({ title }))
      .sort(byFigure)
      .map(({ title }) => title),
  ).toEqual(titles);
});

describe('a results folder', () => {
  const stored = (more) => ({ ...results([{}]), manifest: { format_version: 1, ...more } });

  test('that holds a board run is moved aside, and one that holds counts is replaced with a warning', async () => {
    const store = async (files) => {
      const [out, notes] = [folderWith(files), []];
      await storeSimulation(out, stored(), 's.yaml', (note) => notes.push(note));
      const aside = ['board-runs/e-2/raw/new', 'board-runs/e/old'].filter((file) => existsSync(join(out, file)));
      return { notes, files: readdirSync(join(out, 'results/e')), aside };
    };
    const files = ['manifest.json', 'results.csv', 'summary.csv'];
    expect(await store({ 'results/e/cores.csv': '', 'results/e/notes': '' })).toEqual({
      notes: [],
      files: files.toSpliced(1, 0, 'notes'),
      aside: [],
    });
    expect(await store({ 'results/e/raw/new': '', 'board-runs/e/old': '' })).toEqual({
      notes: [expect.stringContaining('held a board run')],
      files,
      aside: ['board-runs/e-2/raw/new', 'board-runs/e/old'],
    });
    expect(await store({ 'results/e/windows.csv': '', 'results/e/console-1.log': '' })).toEqual({
      notes: [expect.stringContaining('replaces the instruction counts')],
      files,
      aside: [],
    });
  });

  test('is left behind where its spec has gone from a folder that is still there', async () => {
    const root = folderWith({ 'specs/kept.yaml': '' });
    const folder = join(root, 'results/e');
    const warningFor = async (spec) => (
      await writeResults(folder, stored(), spec && join(root, spec)),
      leftBehind(folder, readResults(folder))
    );
    expect(await warningFor('specs/gone.yaml')).toContain('specs/gone.yaml, which is gone');
    for (const spec of ['specs/kept.yaml', 'elsewhere/a.yaml', undefined])
      expect(await warningFor(spec)).toBe(undefined);
  });

  test('is asked for where there is none', () => {
    const root = folderWith({ 'sweep.csv': '', 'a/manifest.json': '{}', 'a/results.csv': '' });
    for (const [path, message] of [
      ['none', 'no such folder'],
      ['sweep.csv', '"import" makes one'],
    ])
      expect(() => findResults(join(root, path))).toThrow(message);
    expect(() => findResults(folderWith())).toThrow('no results here');
    expect(() => readResults(root)).toThrow('no results.csv here');
    expect(() => readResults(join(root, 'a'))).toThrow('no format_version');
  });
});

test('a long table is written whole', () => {
  const table = results(Array(5000).fill({})).tables.results;
  expect(fromCsv('f', toCsv(table), 'results').rows.map(({ repeat }) => repeat)).toEqual(
    table.rows.map(({ repeat }) => repeat),
  );
});

describe('a CSV that people have edited', () => {
  const HEADER = 'variant,system.kernel,repeat,client,cpu_pct';
  const rowsOf = (text) =>
    fromCsv('f', text, 'results').rows.map((row) => [row.variant, row['system.kernel'], row.cpu_pct]);

  test.each([
    `My results\n\n${HEADER.toUpperCase().replace('_', ' ')},Notes,,\n007,smp,1,A,1.5,mine,,\n,,,,,,\n`,
    'client\tcpu_pct\trepeat\tsystem.kernel\tvariant\nA\t1.5\t1\tsmp\t007\n',
  ])('%j reads as it did', (text) => {
    expect(rowsOf(text)).toEqual([['007', 'smp', 1.5]]);
  });

  test('may say that nothing was measured', () => {
    expect(rowsOf(`${HEADER}\nv,none,1,A,#N/A`)).toEqual([['v', 'none', null]]);
  });

  test.each([
    [`title\n${HEADER}\nv,smp,1,A,1,5`, /^f:3: the row has 6 cells, and the header 5/],
    [`\n${HEADER}\nv,smp,1,,1`, /^f:3: client is empty/],
    [`${HEADER}\nv,smp,1,,1`, /^f:2: client is empty/],
    ['variant,cpu_pct\nv,1', /^f:1: the header has no "repeat", "client"/],
    ['a,b\n1,2', /^f:1: there is no header/],
    [`${HEADER}\n"v,smp`, /not valid CSV/],
  ])('%j is refused', (text, message) => {
    expect(() => rowsOf(text)).toThrow(message);
  });
});
