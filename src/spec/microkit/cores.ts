import { InputError, locate, Problems } from '../../io/errors.js';
import { readText } from '../../io/read.js';
import { LIMITS } from '../limits.js';
import { type Schema, validate } from '../validate.js';
import { parseYaml } from '../yaml.js';
import type { Description } from './description.js';

const CORE_CONFIG: Schema = {
  type: 'object',
  additionalProperties: { type: 'integer', minimum: 0, maximum: LIMITS.cores - 1 },
};

/** A description with the cores of one of sDDF's `core_config` files. As in its build, other names are ignored. */
export function withCores(description: Description, file: string): Description {
  const problems = new Problems();
  // JSON is YAML, and that reader knows its lines.
  const root = parseYaml(readText(file, LIMITS.fileMib).replaceAll('\t', ' '), file, problems);
  const given = validate(root, CORE_CONFIG, '', problems);
  problems.throwIfAny();
  const cores = new Map(Object.entries(given as Record<string, number>));
  if (!description.pds.some(({ name }) => cores.has(name)))
    throw new InputError(
      locate(root.origin, `it names no PD of ${description.origin.file}. Give that system's core_config.`),
    );
  return { ...description, pds: description.pds.map((pd) => ({ ...pd, core: cores.get(pd.name) ?? pd.core })) };
}
