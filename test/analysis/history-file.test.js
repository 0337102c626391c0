import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { appendRecords, readHistory, toRecord } from '../../dist/analysis/history/log.js';
import { folderWith } from '../support.js';
import { results } from './support.js';

const record = (cpu_pct, more) => ({
  ...{ format: 1, experiment: 'é', commit: 'c', time: 't', recorded: '1' },
  ...{ rows: [{ point: 'p', client: 'total', means: { cpu_pct } }], ...more },
});
const line = (...args) => JSON.stringify(record(...args));
const fileWith = (content) => join(folderWith({ history: content }), 'history');
function opened(file) {
  const notes = [];
  return [readHistory(file, (note) => notes.push(note)).map(({ rows }) => rows[0].means.cpu_pct), notes];
}

test("a record has each point's means over its repeats, and marks one that failed or had bad packets", () => {
  const rows = [{ cpu_pct: 10 }, { cpu_pct: 20 }, { x: 2 }, { x: 2, throughput_mbps: null }, { x: 3, bad_packets: 1 }];
  expect(JSON.parse(JSON.stringify(toRecord(results(rows), {}).rows))).toEqual([
    { point: 'v, x=1', client: 'total', repeats: 2, means: { throughput_mbps: 100, cpu_pct: 15 } },
    { point: 'v, x=2', client: 'total', repeats: 2, failed: true, means: { throughput_mbps: 100 } },
    { point: 'v, x=3', client: 'total', repeats: 1, failed: true, means: { throughput_mbps: 100 } },
  ]);
});

test('of two records the later counts, and comments, blank lines and conflict markers are no damage', () => {
  const lines = ['# ours', '<<<<<<< HEAD', line(2, { recorded: '2' }), '=======', line(1), '>>>>>>> theirs', ' '];
  expect(opened(fileWith(lines.join('\n')))).toEqual([[2], []]);
});

test.each([line(1).slice(0, 40), line('1'), line(1, { commit: 7 }), line(1, { format: '1' })])(
  '%s is skipped',
  (damaged) => {
    expect(opened(fileWith(`${line(5, { commit: 'd' })}\n${damaged}\n`))).toEqual([
      [5],
      [expect.stringContaining(':2: skipped a torn')],
    ]);
  },
);

test.each([
  [line(1, { format: 2 }), /:1: format 2 is newer/],
  ['{"format":2,"rows":"other"}', /:1: format 2 is newer/],
  ['{"format":2,"rows":[', /:1: format 2 is newer/],
  ['variant,client\n', /not a history file/],
])('%s is refused', (content, message) => {
  expect(() => opened(fileWith(content))).toThrow(message);
});

test.each([
  [undefined, {}, [], 2],
  [undefined, { dirty: true }, [/only until it has its own/], 2],
  [record(2), {}, [], 2],
  [record(1), {}, [/replaces other results/], 2],
  [record(1), { dirty: true }, [/their commit's own stay/], 1],
  [record(1, { dirty: true }), { dirty: true }, [/replace earlier ones that did too/], 2],
  [record(1, { dirty: true, recorded: '9' }), {}, [/replaces other results/], 2],
])('after %j, appending %j says %s', (earlier, more, said, kept) => {
  const [file, notes] = [join(folderWith(), 'new', 'history'), []];
  if (earlier) appendRecords(file, [earlier], () => undefined);
  appendRecords(file, [record(2, more)], (note) => notes.push(note));
  expect(notes).toEqual(said.map((text) => expect.stringMatching(text)));
  expect(opened(file)).toEqual([[kept], []]);
  expect(readFileSync(file, 'latin1')).toMatch(/^(\{[ -~]*\}\n)+$/);
});

test.each([
  ['UTF-8 without a last line end', (text) => Buffer.from(text.trim())],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
])('a history in %s can be added to', (_, encode) => {
  const file = fileWith(encode(`${line(1)}\n`));
  appendRecords(file, [record(2, { commit: 'd' })], () => undefined);
  expect(opened(file)).toEqual([[1, 2], []]);
});
