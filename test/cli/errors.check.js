import { expect, test } from 'vitest';
import { cli, folderWith } from '../support.js';

test('bad input of every kind exits 2, with no stack trace', async () => {
  const folder = folderWith({ 'a.yaml': { 'traffic.samples': 500 }, file: '' });
  const bad = [
    ['run', 'multicor'],
    ['run'],
    ['rnu'],
    ['run', 'a.yaml', '--jobs', '0'],
    ['run', 'a.yaml', '--set', 'x'],
    ['init', 'a.yaml'],
    ['plot', 'file'],
    ['trace', 'a.yaml', '--window-ms', 'x'],
    ['run', 'a.yaml', '--out', 'file/x'],
  ];
  for (const args of bad) {
    const { code, stdout, stderr } = await cli(folder, ...args);
    expect(args).toEqual(args);
    expect(code).toBe(2);
    expect(stdout).toBe('');
    expect(stderr).not.toMatch(/\n\s+at |simulated/);
  }
});
