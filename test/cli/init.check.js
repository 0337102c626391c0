import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, folderWith, input, read } from '../support.js';

const SYSTEM = read(input('echo.system'));

test('init --from writes a spec that follows the file, and compare names the PD setting that changed', async () => {
  const folder = folderWith({ 'build/a.system': SYSTEM });
  const quick = ['--set', 'traffic.samples=3000', '--set', 'traffic.load_mbps=900'];
  expect((await cli(folder, 'init', 'specs/a.yaml', '--from', 'build/a.system')).stderr).toMatch(
    /^guard +copier +0 +98/m,
  );
  await cli(folder, 'run', 'specs/a.yaml', '--out', 'before', ...quick);
  expect(read(folder, 'before/reports/a/system.svg')).toContain('guard (copier)');
  writeFileSync(join(folder, 'build/a.system'), SYSTEM.replace('budget="100"', 'budget="30"'));
  await cli(folder, 'run', 'build/a.system', '--no-charts', ...quick);
  expect(await cli(folder, 'compare', 'before/results', 'results')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/The driver's budget went from 100 to 30 µs \(PD eth\)/),
  });
});
