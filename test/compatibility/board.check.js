// Its lab file has no boot marker, so the run waits to be sure that the console is not an earlier boot's.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, folderWith, read, readCsv } from '../support.js';

const header = (...path) => read(...path).split('\n')[0];

test('a board run that 7db4ed3 broke off goes on with its lab file, keeps its point, and has the same columns', async () => {
  const folder = folderWith();
  cpSync(join(import.meta.dirname, 'released-7db4ed3'), folder, { recursive: true });
  const run = await cli(
    folder,
    'run',
    'board.yaml',
    '--executor',
    'board',
    '--lab',
    'lab.yaml',
    '--no-charts',
    '--out',
    'interrupted',
  );
  expect(run.code, run.stderr).toBe(0);
  const kept = JSON.parse(
    read(import.meta.dirname, 'released-7db4ed3/interrupted/results/board/unfinished/point-1.json'),
  );
  const rows = readCsv(folder, 'interrupted/results/board/results.csv').filter(({ client }) => client === 'total');
  expect(rows.map(({ samples }) => samples)).toEqual(['200', '200', '200']);
  expect(Number(rows[0].rtt_mean_us)).toBeCloseTo(kept.rows.results.at(-1).rtt_mean_us, 2);
  expect(header(folder, 'interrupted/results/board/results.csv')).toContain(
    header(folder, 'measured/results/board/results.csv'),
  );
});
