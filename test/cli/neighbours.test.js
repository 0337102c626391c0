import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { explain } from '../../dist/analysis/explain/explain.js';
import { findBest } from '../../dist/analysis/search/best.js';
import { cli, read, repository, resultsOf, ROOT, runnerHere, specOf } from '../support.js';

const loop = { work_us: 200, every_us: 400 };
const SYSTEM = read(ROOT, 'examples', 'echo_server.system').replace(
  '</system>',
  '<protection_domain name="motor" priority="150" budget="300" period="400"><program_image path="motor.elf"/></protection_domain></system>',
);
const SPEC = { microkit: 'e.system', system: { others: { motor: loop } }, traffic: { load_mbps: 400, samples: 500 } };

test.each([
  [{ others: { x: { work_us: 5 } } }, /needs both "work_us" and "every_us"/],
  [{ others: { x: { work_us: 500, every_us: 100 } } }, /could never keep up/],
  [{ others: { driver: loop } }, /"driver" is taken/],
  [{ others: { A: loop } }, /"A" is taken/],
  [{ stack: 'linux', others: { x: loop } }, /Linux has no such setting/],
  [{ clients: { A: { reply_bytes: 1473 } } }, /1473 is beyond the limit.*transport: tcp/],
  [{ clients: { A: { packet_mix: { big: 1 } } } }, /whole numbers of bytes/],
  [{ clients: { A: { weight: 2 } } }, /only a plug-in's policy/],
])('%j is refused', (system, message) => {
  expect(() => specOf({ system })).toThrow(message);
});

describe.concurrent('a neighbour', () => {
  test('has its columns last, and only where there is one', async () => {
    const [a, b] = await Promise.all(
      [{}, { others: { loop } }].map(
        async (system) => (await resultsOf({ system }, 'traffic.samples=100')).tables.results.columns,
      ),
    );
    expect(b).toEqual([
      ...a.slice(0, -1),
      'response_median_us',
      'response_p99_us',
      'response_max_us',
      'missed_periods',
      'missed_pct',
      'buffer_kib',
    ]);
  });

  test('can bound a search', async () => {
    const search = { require: [{ metric: 'missed_periods', at_most: 0 }], minimise: 'rtt_median_us' };
    const spec = {
      system: { others: { loop } },
      traffic: { load_mbps: 400, samples: 500 },
      sweep: { 'system.others.loop.priority': [150, 1] },
      search,
    };
    const { winners } = (await findBest(specOf(spec), 3, runnerHere())).best;
    expect(winners.map(({ point }) => point)).toEqual(['others.loop.priority=150']);
  });

  test('is named as the cause of what it starves', async () => {
    const spec = {
      system: { others: { loop: { ...loop, priority: 150 } } },
      traffic: { load_mbps: 900, samples: 2000 },
    };
    const loaded = specOf(spec);
    const [{ bottleneck, reason, suggestion }] = await explain(loaded, loaded.cases, runnerHere());
    expect(bottleneck).toBe('neighbour');
    expect(reason).toMatch(/^loop takes (49|50)/);
    expect(Object.keys(suggestion.set)).toContainEqual(expect.stringMatching(/^system.others.loop/));
  });

  test("of a .system file keeps the file's scheduling, and the gate judges changes to it", async () => {
    const { folder, commit } = repository({ 'e.system': SYSTEM, 's.yaml': SPEC });
    expect(specOf({ ...SPEC, microkit: join(folder, 'e.system') }).cases[0].point.system.others).toEqual([
      { name: 'motor', core: 0, priority: 150, budgetUs: 300, periodUs: 400, workUs: 200, everyUs: 400 },
    ]);
    const base = commit({ add: ['.'] });
    writeFileSync(join(folder, 'e.system'), SYSTEM.replace('priority="150"', 'priority="1"'));
    const { code, stdout } = await cli(folder, 'gate', 's.yaml', '--base', base);
    expect(code).toBe(1);
    expect(stdout).toMatch(/response time/);
    expect(stdout).not.toMatch(/not judged/i);
  });
});
