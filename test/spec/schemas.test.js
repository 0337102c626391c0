import { createRequire } from 'node:module';
import { join } from 'node:path';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { filesBelow } from '../../dist/io/files.js';
import { cli, folderWith, input, read, ROOT } from '../support.js';

const compile = (file) =>
  new Ajv({ strict: false, validateFormats: false, inlineRefs: false, code: { optimize: false } }).compile(
    JSON.parse(read(file)),
  );
const invalid = (validate, files) =>
  files.flatMap((file) => (validate(parse(read(file))) ? [] : [[file, validate.errors.slice(0, 3)]]));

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

test("charts are valid Vega-Lite, even where a variant is named after an object's own property", async () => {
  const folder = folderWith();
  const set = [
    '--set',
    'variants.__proto__={}',
    '--set',
    'charts=[{type: bars}, {type: rtt, where: {client: A}}, {type: throughput}, {type: cores}]',
  ];
  expect((await cli(folder, 'run', input('constructor.yaml'), ...set)).code).toBe(0);
  expect(read(folder, 'reports/constructor/rtt.svg')).toMatch(/>constructor ?<\/text>/);
  const charts = filesBelow(join(folder, 'reports'), 1).filter((file) => file.endsWith('.vl.json'));
  const validate = compile(createRequire(import.meta.url).resolve('vega-lite/vega-lite-schema.json'));
  expect(charts.length).toBeGreaterThanOrEqual(6);
  expect(invalid(validate, charts)).toEqual([]);
});
