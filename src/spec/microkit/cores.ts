import { InputError, locate, Problems } from '../../io/errors.js';
import { readText } from '../../io/read.js';
import { LIMITS } from '../limits.js';
import { type Schema, validate } from '../validate.js';
import { type Node, parseYaml, YamlSyntaxError } from '../yaml.js';
import type { Description } from './description.js';

const CORE_CONFIG: Schema = {
  type: 'object',
  additionalProperties: { type: 'integer', minimum: 0, maximum: LIMITS.cores - 1 },
};
const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|(?:\/\/|#).*|\/\*[^]*?(?:\*\/|$)/g;

/** A description with the cores of one of sDDF's `core_config` files. As in its build, other names are ignored. */
export function withCores(description: Description, file: string): Description {
  const problems = new Problems();
  const text = readText(file, LIMITS.fileMib)
    .replaceAll('\t', ' ')
    .replace(STRING_OR_COMMENT, (found) => (found.startsWith('"') ? found : found.replace(/./g, ' ')));
  const root = parseJson(text, file, problems);
  const names = new Set(description.pds.map(({ name }) => name));
  const known = root.kind === 'map' ? { ...root, entries: root.entries.filter(({ key }) => names.has(key)) } : root;
  const given = validate(known, CORE_CONFIG, '', problems);
  problems.throwIfAny();
  const cores = new Map(Object.entries(given as Record<string, number>));
  if (cores.size === 0)
    throw new InputError(
      locate(root.origin, `it names no PD of ${description.origin.file}. Give that system's core_config.`),
    );
  return { ...description, pds: description.pds.map((pd) => ({ ...pd, core: cores.get(pd.name) ?? pd.core })) };
}

/** JSON is YAML, and that reader knows its lines. */
function parseJson(text: string, file: string, problems: Problems): Node {
  try {
    return parseYaml(text, file, problems);
  } catch (error) {
    if (!(error instanceof YamlSyntaxError)) throw error;
    throw new InputError(
      locate(error.origin, 'not valid JSON. Write each PD\'s core, as {"client0": 1, "client1": 2}.'),
    );
  }
}
