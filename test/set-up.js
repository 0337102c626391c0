import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { build } from 'rolldown';

/** Brings `dist/` up to date, and makes the folder in which all tests keep their files. */
export default async function setUp(project) {
  await transpile();
  project.onTestsRerun(transpile);
  const folder = (process.env.SDDF_BENCH_SCRATCH = mkdtempSync(join(tmpdir(), 'sddf-bench-test-')));
  return () => rmSync(folder, { recursive: true, force: true });
}

function filesIn(folder, ending) {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true }) : [];
  return names.filter((name) => name.endsWith(ending)).map((name) => join(folder, name));
}

/** File by file, and without checking types. Only what differs is written, as another run may be reading `dist/`. */
async function transpile() {
  const { output } = await build({
    input: filesIn('src', '.ts').filter((file) => !file.endsWith('.d.ts')),
    external: (id, importer) => importer !== undefined && !id.startsWith('.') && !isAbsolute(id),
    platform: 'node',
    treeshake: false,
    write: false,
    output: { preserveModules: true, preserveModulesRoot: 'src' },
  });
  const wanted = new Map(output.map(({ fileName, code }) => [join('dist', fileName), code]));
  for (const file of filesIn('dist', '.js')) if (!wanted.has(file)) rmSync(file);
  for (const [file, code] of wanted) {
    if (existsSync(file) && readFileSync(file, 'utf8') === code) continue;
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, code);
  }
  execFileSync(process.execPath, ['scripts/generate.js']);
}
