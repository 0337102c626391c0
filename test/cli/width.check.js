import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { folderWith, start } from '../support.js';

test('tables and sentences fit COLUMNS, and no number is split', async () => {
  const folder = folderWith({
    's.yaml': {
      traffic: { samples: 1000, load_mbps: 900 },
      variants: { 'a-variant-with-a-long-name': { 'system.clients': { A: {}, B: { load_mbps: 10 } } } },
      search: { minimise: { client: 'B', metric: 'rtt_p99_us' } },
    },
  });
  const at = (columns, ...args) => start(folder, args, { env: { COLUMNS: String(columns) } }).done;
  const runs = await Promise.all([
    at(50, 'run', 's.yaml', '--no-charts', '--out', 'a'),
    at(50, 'run', 's.yaml', '--no-charts', '--set', 'system.driver.budget_us=30'),
    at(50, 'explain', 's.yaml'),
    at(50, 'search', 's.yaml', '--no-charts'),
  ]);
  const [narrow, wide] = await Promise.all([50, 500].map((columns) => at(columns, 'compare', 'a/results', 'results')));
  const lines = [...runs, narrow].flatMap(({ stdout, stderr }) => (stdout + stderr).split('\n'));
  expect(lines.filter(({ length }) => length > 50)).toEqual([]);
  expect(narrow.stdout.match(/\d[\d.]*/g).sort()).toEqual(wide.stdout.match(/\d[\d.]*/g).sort());
  expect(Object.keys(parse(runs[3].stdout))).toEqual(['variants']);
});
