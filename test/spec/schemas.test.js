import { join } from 'node:path';
import { expect, test } from 'vitest';
import { filesBelow } from '../../dist/io/files.js';
import { cli, folderWith, ROOT } from '../support.js';
import { compile, invalid } from '../json-schema.js';

test("the bundled specs, init's and the platforms are valid in an editor", async () => {
  const folder = folderWith();
  await cli(folder, 'init', 'mine.yaml');
  const specs = [join(folder, 'mine.yaml'), ...filesBelow(join(ROOT, 'experiments'), 1)];
  expect(invalid(compile(join(ROOT, 'schema/spec.schema.json')), specs)).toEqual([]);
  const platforms = ['platforms', 'calibration'].flatMap((name) => filesBelow(join(ROOT, name), 0));
  expect(
    invalid(
      compile(join(ROOT, 'schema/platform.schema.json')),
      platforms.filter((file) => !file.includes('_')),
    ),
  ).toEqual([]);
});
