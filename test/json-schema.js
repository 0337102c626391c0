import Ajv from 'ajv';
import { parse } from 'yaml';
import { read } from './support.js';

export const compile = (file) =>
  new Ajv({ strict: false, validateFormats: false, inlineRefs: false, code: { optimize: false } }).compile(
    JSON.parse(read(file)),
  );

export const invalid = (validate, files) =>
  files.flatMap((file) => (validate(parse(read(file))) ? [] : [[file, validate.errors.slice(0, 3)]]));
