import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, folderWith, ipbenchRow, read, ROOT } from '../support.js';

test('a bundled name is announced, and a point that specs share is simulated once', async () => {
  const run = await cli(
    folderWith(),
    'run',
    'exp/single-client.yaml',
    'tx-copy',
    '--no-charts',
    '--no-cache',
    '--set',
    'traffic.samples=500',
    '--set',
    'expect=null',
    '--json',
  );
  expect(run.stderr).toContain('Using the bundled experiment "single-client"');
  expect(run.stderr).toContain('30 points simulated and 0 from');
  expect(JSON.parse(run.stdout).experiments.map(({ rows }) => rows.length)).toEqual([40, 40]);
});

test('hardware points are drawn over the lines, and a missing file is a notice', async () => {
  const spec = {
    traffic: { samples: 2000 },
    variants: { sddf: {}, linux: { 'system.stack': 'linux' } },
    sweep: { 'traffic.load_mbps': [100, 900] },
    measured: { sddf: 'here.ipbench', linux: 'gone.ipbench' },
  };
  const folder = folderWith({ 'a.yaml': spec, 'hardware/deep/here.ipbench': ipbenchRow(100, { received: 77 }) });
  expect(await cli(folder, 'run', 'a.yaml', '--measured', 'hardware')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('gone.ipbench is not in hardware'),
  });
  expect(read(folder, 'reports/a/throughput.svg')).toContain('sddf, 100 Mb/s: 77 Mb/s on the hardware');
});

test('every command has an example, which its --help shows', async () => {
  const { commands } = JSON.parse(read(ROOT, 'oclif.manifest.json'));
  const names = readdirSync(join(ROOT, 'src/commands')).map((file) => file.replace('.ts', ''));
  expect(names.filter((name) => !commands[name].examples[0].startsWith(`sddf-bench ${name}`))).toEqual([]);
  expect((await cli(folderWith(), 'run', '--help')).stdout).toMatch(/EXAMPLES\s+\$ sddf-bench run/);
});
