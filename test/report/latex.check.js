// Needs pdflatex with booktabs, and pdftotext.
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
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
