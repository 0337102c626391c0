import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { BIN, folderWith, read, ROOT, sharedCache, start } from '../support.js';

const PAGES = ['README.md', 'CONTRIBUTING.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];
const CACHE = sharedCache();
const blocksOf = (page) =>
  [...read(ROOT, page).matchAll(/^```(\w+)\n([^]*?)^```/gm)].map(([, language, text]) => ({ language, text }));
const commandsOf = ({ language, text }) =>
  language === 'sh' ? text.split('\n').filter((line) => line.startsWith('sddf-bench ')) : [];

// A block that starts with a file's name is that file. Scripts are run, and so is each sddf-bench command.
test.each(PAGES.filter((page) => blocksOf(page).flatMap(commandsOf).length > 0))(
  'the examples in %s run',
  async (page) => {
    const folder = folderWith();
    for (const part of ['path', 'node_modules']) mkdirSync(join(folder, part));
    symlinkSync(BIN, join(folder, 'path/sddf-bench'));
    symlinkSync(ROOT, join(folder, 'node_modules/sddf-bench'));
    symlinkSync(join(ROOT, 'examples'), join(folder, 'examples'));
    for (const block of blocksOf(page)) {
      const file = /^(?:#|\/\/) (\w+\.\w+)\n/.exec(block.text)?.[1];
      if (file !== undefined) writeFileSync(join(folder, file), block.text);
      for (const line of block.language === 'js' ? [`node ${file}`] : commandsOf(block)) {
        const { code, stderr } = await start(folder, [line], {
          command: ['bash', '-c'],
          env: { PATH: `${folder}/path:${process.env.PATH}`, SDDF_BENCH_CACHE: CACHE },
        }).done;
        expect(code, `${line}\n${stderr}`).toBe(line.endsWith('# exits 1') ? 1 : 0);
      }
    }
  },
);

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const broken = [...read(ROOT, page).matchAll(/\]\(([^)#:]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
    const file = path === '' ? join(ROOT, page) : join(ROOT, dirname(page), path);
    if (!existsSync(file) || anchor === undefined) return !existsSync(file);
    return !new RegExp(`^#+ ${anchor.replaceAll('-', '[ -]')}$`, 'im').test(read(file));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test.each(PAGES)('the rows of each table in %s have as many cells as its heading', (page) => {
  const tables = (read(ROOT, page).match(/(^\|.*\n)+/gm) ?? []).map((table) => table.trim().split('\n'));
  const cells = (row) => row.split(/(?<!\\)\|/).length;
  expect(tables.flatMap(([heading, ...rows]) => rows.filter((row) => cells(row) !== cells(heading)))).toEqual([]);
});
