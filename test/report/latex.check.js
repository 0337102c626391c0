// Needs pdflatex with booktabs, and pdftotext.
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { beyondLatex, toLatex } from '../../dist/report/latex.js';
import { cli, folderWith } from '../support.js';

test('LaTeX compiles a table, and prints its text as it was typed', async () => {
  const variants = { '[1] 50% & $5 #1 {a}': {}, '* \\input{x} <b>': {} };
  const folder = folderWith({
    'a.yaml': {
      traffic: { samples: 300 },
      variants,
      charts: [],
      tables: [{ name: 'peak', columns: ['variant', 'rtt_median_us'] }],
    },
    'paper.tex':
      '\\documentclass{article}\\usepackage{booktabs}\\begin{document}\\input{reports/a/peak}\\end{document}',
  });
  await cli(folder, 'run', 'a.yaml');
  await execa('pdflatex', ['-halt-on-error', '-interaction=nonstopmode', 'paper.tex'], { cwd: folder });
  const { stdout } = await execa('pdftotext', ['-layout', join(folder, 'paper.pdf'), '-']);
  for (const name of Object.keys(variants)) expect(stdout).toContain(name);
});

test('pdflatex compiles every character that is not warned of', async () => {
  const all = Array.from({ length: 0x2400 }, (_, code) => [String.fromCodePoint(code)]);
  const rows = all.filter((row) => beyondLatex({ head: row, rows: [] }).length === 0);
  expect(rows.flat()).toEqual(expect.arrayContaining([...'≤αéµ€']));
  const table = toLatex({ head: ['character'], rows }).join('\n');
  const folder = folderWith({
    'paper.tex': `\\documentclass{article}\\usepackage{booktabs}\\begin{document}${table}\\end{document}`,
  });
  const { stdout } = await execa('pdflatex', ['-interaction=nonstopmode', 'paper.tex'], { cwd: folder, reject: false });
  expect(stdout.match(/^!.*/gm)).toBeNull();
  expect(stdout).toContain('Output written');
});
