import type { Origin, Problems } from '../io/errors.js';
import { isPdKind, PD_KINDS } from '../results/kinds.js';
import { TOTAL } from '../results/metrics.js';
import { LIMITS } from './limits.js';
import {
  childOf,
  isMapping,
  keysRemedy,
  mappingOf,
  readSchema,
  reportUnknownKey,
  type Schema,
  show,
  validate,
  type Value,
} from './validate.js';
import type { Node } from './yaml.js';

/**
 * One setting at one path. Files, variants, sweeps and `--set` all come down to lists of these, which
 * is why a value means the same in each.
 */
export interface Assignment {
  readonly path: string;
  /** `PRESENT` for a mapping; null takes the path, and all below it, back to the default. */
  readonly value: Value;
  readonly origin: Origin;
  /** It comes from a Microkit file, and is no mistake where the spec makes it pointless. */
  readonly inherited?: boolean;
  /** It is a null in an event's `set`, which takes the system's setting back to its default, and not the event's. */
  readonly resets?: boolean;
}

export const PRESENT: Value = Object.freeze({});
export const CLIENTS = 'system.clients';
export const OTHERS = 'system.others';
export const NICS = 'system.nics';
export const FORWARDERS = 'system.forwarders';
export const FLOWS = 'system.flows';
export const EVENTS = 'events';

/** The mappings whose keys are the user's names, among which `*` stands for all. */
export const SECTIONS = [
  { path: CLIENTS, noun: 'client', most: LIMITS.clients },
  { path: NICS, noun: 'NIC', most: LIMITS.nics },
  { path: FORWARDERS, noun: 'forwarder', most: LIMITS.forwarders },
  { path: FLOWS, noun: 'flow', most: LIMITS.flows },
] as const;

export type MemberGroup = (typeof SECTIONS)[number];

export const SPEC_SCHEMA = readSchema('spec');

const SETTING_KEYS = ['platform', 'hardware', 'costs', 'system', 'traffic', EVENTS, 'repeats', 'seed'];
const SETTINGS: Schema = {
  type: 'object',
  properties: Object.fromEntries(SETTING_KEYS.map((key) => [key, childOf(SPEC_SCHEMA, key)])),
};

const CHANGEABLE =
  "An event can set system.tx_mux's policy, order, window_us and options; a client's load_mbps, limit_mbps, weight and fault; a flow's load_mbps; and traffic.load_mbps.";

export function isSetting(path: string): boolean {
  return SETTING_KEYS.includes(path.split('.')[0]);
}

export function isWithin(path: string, ancestor: string): boolean {
  return path === ancestor || path.startsWith(`${ancestor}.`);
}

/** Whether a path is the one that a pattern names, in which `*` stands for any name. */
export function covers(pattern: string, path: string): boolean {
  const wanted = pattern.split('.');
  const keys = path.split('.');
  return wanted.length === keys.length && wanted.every((key, i) => key === '*' || key === keys[i]);
}

/** The client that a path is in or names, if any; it may be `*`. */
export function clientOf(path: string): string | undefined {
  return path.startsWith(`${CLIENTS}.`) ? path.split('.')[2] : undefined;
}

/** The client, NIC, forwarder or flow that a path is in or names, if any; its name may be `*`. */
export function memberOf(path: string): { section: MemberGroup; name: string } | undefined {
  const section = SECTIONS.find((each) => path.startsWith(`${each.path}.`));
  return section && { section, name: path.split('.')[2] };
}

/** Whether a mapping adds something to the system merely by being there. */
export function addsByPresence(path: string): boolean {
  const member = memberOf(path);
  if (member !== undefined && path === `${member.section.path}.${member.name}`) return true;
  const parent = member === undefined ? 'system' : `${member.section.path}.${member.name}`;
  const kind = path.startsWith(parent) ? path.slice(parent.length + 1) : undefined;
  return isPdKind(kind) && PD_KINDS[kind].optional === true;
}

/** Whether some keys lead into what an event sets. */
function isChange(keys: readonly string[]): boolean {
  return keys[0] === EVENTS && keys[2] === 'set' && keys.length > 3;
}

/** The schema at a dotted path, or undefined once the reason has been reported. */
export function schemaAt(path: string, origin: Origin, problems: Problems, root = SETTINGS): Schema | undefined {
  const keys = path.split('.');
  let schema = root;
  for (const [i, key] of keys.entries()) {
    const above = keys.slice(0, i).join('.');
    const child = childOf(schema, key);
    if (child === undefined) {
      const mapping = mappingOf(schema);
      if (mapping !== undefined && isChange(keys.slice(0, i + 1)))
        problems.error(origin, `${path}: this cannot change while running. ${CHANGEABLE}`);
      else if (mapping !== undefined) reportUnknownKey(key, above, mapping, origin, problems, SETTINGS);
      else
        problems.error(origin, `${path}: ${above} is a single value, with no "${key}" inside it. End the path there.`);
      return undefined;
    }
    const noun = above === OTHERS ? 'PD' : SECTIONS.find((section) => section.path === above)?.noun;
    if (noun !== undefined && (key.trim() === '' || key.toLowerCase() === TOTAL)) {
      problems.error(
        origin,
        `a ${noun} cannot be named "${key}": results keep "${TOTAL}" for the sum of all. Choose another name.`,
      );
      return undefined;
    }
    schema = child;
  }
  return schema;
}

/** Validates a node at a path, and breaks it into assignments. */
export function flatten(path: string, node: Node, origin: Origin, problems: Problems): Assignment[] {
  const found = schemaAt(path, origin, problems);
  if (found === undefined) return [];
  // A few keys take a mapping or something else. A mix is one value, which replaces another and does not merge with it.
  const whole = node.kind === 'scalar' ? node.text !== null : node.kind === 'list' || path.endsWith('.packet_mix');
  const schema = whole ? found : (mappingOf(found) ?? found);
  if (node.kind === 'scalar' && node.text === null) {
    const resets = isChange(path.split('.')) && !isMapping(schema);
    if (node.blank !== true) return [{ path, value: null, origin, resets }];
    if (isMapping(schema)) return [{ path, value: PRESENT, origin }];
  }
  if (!isMapping(schema)) {
    const value = validate(node, schema, path, problems);
    return value === undefined ? [] : [{ path, value, origin: node.origin }];
  }
  if (node.kind !== 'map') {
    problems.error(node.origin, `${path}: ${show(node)} is not a mapping. ${keysRemedy(schema)}`);
    return [];
  }
  const inner = node.entries.flatMap((entry) => flatten(`${path}.${entry.key}`, entry.value, entry.origin, problems));
  return [{ path, value: PRESENT, origin }, ...inner];
}

/** Within one file or variant, what is said of one by name wins over what is said of `*`. */
export function wildcardsFirst(assignments: readonly Assignment[]): Assignment[] {
  const isWild = ({ path }: Assignment): boolean => memberOf(path)?.name === '*';
  return [...assignments.filter(isWild), ...assignments.filter((each) => !isWild(each))];
}
