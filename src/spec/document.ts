import { existsSync, realpathSync } from 'node:fs';
import { InputError, locate, type Origin, type Problems } from '../io/errors.js';
import { readText } from '../io/read.js';
import { type Assignment, flatten, isSetting, memberOf, schemaAt, SPEC_SCHEMA, wildcardsFirst } from './assignments.js';
import { asGiven, type FindFile, relativeTo } from './files.js';
import { bundledPath } from './find.js';
import { LIMITS, SPEC_FORMAT } from './limits.js';
import { checkFormat } from './platform.js';
import type { Extras, MicrokitOptions, Where } from './schema.js';
import { type Axis, mergeAxes, parseSweep, pin } from './sweep.js';
import { usualLoads } from './usual-loads.js';
import { childOf, show, validate, type Value } from './validate.js';
import { type Entry, type Node, parseYaml } from './yaml.js';

/** Settings and a sweep: a spec's own, or a variant's changes to them. */
export interface Layer {
  assignments: Assignment[];
  axes: Axis[];
}

/** A spec with its `extends` followed, not yet expanded. */
export interface Document extends Layer {
  readonly variants: Map<string, Layer>;
  readonly extras: Extras & { exclude?: Where[] };
  /** The YAML of each extra, to point at in messages. */
  readonly nodes: Map<string, Node>;
  /** With its paths resolved. */
  microkit?: MicrokitOptions & { readonly origin: Origin };
}

export function emptyDocument(): Document {
  return { assignments: [], axes: [], variants: new Map(), extras: {}, nodes: new Map() };
}

export function readDocument(
  file: string,
  problems: Problems,
  findFile: FindFile = asGiven,
  chain: readonly string[] = [],
): Document {
  if (isSystemFile(file)) return { ...emptyDocument(), axes: [usualLoads(file)], microkit: { file, origin: { file } } };
  const text = readText(file, LIMITS.fileMib, (message) => problems.warn({ file }, message));
  return documentOf(parseYaml(text, file, problems), problems, findFile, [...chain, realpathSync(file)]);
}

/** `chain` are the files that extend this one, and itself. */
export function documentOf(
  root: Node,
  problems: Problems,
  findFile: FindFile,
  chain: readonly string[] = [],
): Document {
  if (root.kind !== 'map') {
    const found = isEmpty(root) ? 'the file is empty' : `it holds ${show(root)}, not "key: value" lines`;
    throw new InputError(locate(root.origin, `${found}. "sddf-bench init" writes a spec to start from.`));
  }
  checkFormat(root, SPEC_FORMAT);
  const parent = root.entries.find(({ key }) => key === 'extends');
  const document = (parent && readParent(parent, problems, findFile, chain)) ?? emptyDocument();
  applyEntries(document, root.entries, problems);
  return document;
}

export function isSystemFile(file: string): boolean {
  return /\.(system|xml)$/i.test(file);
}

/** Lays a file's keys, or one `--set`, over a document. */
export function applyEntries(document: Document, entries: readonly Entry[], problems: Problems): void {
  const own: Entry[] = [];
  for (const entry of entries) {
    const { key, value } = nestHead(entry);
    if (key === 'extends' || key.startsWith('x-')) continue;
    if (key === 'variants') applyVariants(document, value, problems);
    else if (key === 'microkit') applyMicrokit(document, entry, problems);
    else if (key === 'sweep' || isSetting(key)) own.push(entry);
    else if (schemaAt(key, entry.origin, problems, SPEC_SCHEMA) !== undefined)
      applyExtra(document, key, value, problems);
  }
  applyLayer(document, own, problems);
}

function readParent(
  { value, origin }: Entry,
  problems: Problems,
  findFile: FindFile,
  chain: readonly string[],
): Document | undefined {
  const name = validate(value, { type: 'string' }, 'extends', problems);
  if (typeof name !== 'string') return undefined;
  const path = findFile(relativeTo(origin, name));
  const file = existsSync(path) ? path : bundledPath(name);
  if (file === undefined)
    problems.error(origin, `extends: "${name}" does not exist. The path is relative to this file.`);
  else if (chain.includes(realpathSync(file))) {
    problems.error(
      origin,
      `extends: "${name}" makes a loop (${[...chain, realpathSync(file)].join(' → ')}). Remove one link.`,
    );
  } else return readDocument(file, problems, findFile, chain);
  return undefined;
}

function applyLayer(layer: Layer, entries: readonly Entry[], problems: Problems): void {
  const sweeps = entries.map(nestHead).filter(({ key }) => key === 'sweep');
  const assignments = entries
    .filter((entry) => nestHead(entry).key !== 'sweep')
    .flatMap(({ key, value, origin }) => flatten(key, value, origin, problems));
  const axes = sweeps.flatMap(({ value }) => parseSweep(value, problems));
  if (sweeps.some(({ value }) => isEmpty(value))) layer.axes = [];
  const named = new Map(assignments.map(({ path, origin }) => [memberOf(path)?.name, origin]));
  refuseMany('clients, NICs, forwarders and flows', [...named.values()]);
  refuseMany(
    'swept paths',
    axes.flatMap(({ paths, origin }) => paths.map(() => origin)),
  );
  const paths = axes.flatMap((axis) => axis.paths.map((path) => ({ path, origin: axis.origin })));
  for (const { path, origin } of paths.filter((each, i) => paths.findIndex((other) => other.path === each.path) < i)) {
    problems.error(origin, `${path} is swept twice. Remove one.`);
  }
  layer.axes = mergeAxes(pin(layer.axes, assignments), axes);
  layer.assignments = layer.assignments.concat(wildcardsFirst(assignments));
}

function refuseMany(what: string, origins: readonly Origin[]): void {
  if (origins.length <= LIMITS.items) return;
  const message = `${origins.length} ${what} are far beyond the limit. Have fewer, or split the spec.`;
  throw new InputError(locate(origins[LIMITS.items], message));
}

function applyVariants(document: Document, node: Node, problems: Problems): void {
  if (isEmpty(node)) document.variants.clear();
  else if (node.kind !== 'map')
    problems.error(node.origin, `variants: ${show(node)} is not a mapping. Write name: {changes}.`);
  for (const { key: name, value, origin } of node.kind === 'map' ? node.entries : []) {
    const layer = document.variants.get(name) ?? { assignments: [], axes: [] };
    if (name === '') problems.error(origin, 'a variant has an empty name. Name it.');
    else if (isEmpty(value) && !('blank' in value && value.blank) && document.variants.delete(name)) continue;
    else if (value.kind === 'map') applyLayer(layer, value.entries, problems);
    else if (!isEmpty(value))
      problems.error(origin, `variants.${name}: ${show(value)} is not a mapping. Write {path: value}, or {}.`);
    document.variants.set(name, layer);
  }
}

function applyMicrokit(document: Document, { key, value, origin }: Entry, problems: Problems): void {
  if (key === 'microkit' && isEmpty(value)) {
    delete document.microkit;
    return;
  }
  const nested = key
    .split('.')
    .slice(1)
    .reduceRight<Node>((inner, name) => wrap(name, inner, origin), value);
  const given = validate(nested, childOf(SPEC_SCHEMA, 'microkit') ?? {}, 'microkit', problems) as
    string | MicrokitOptions | undefined;
  const own: MicrokitOptions = typeof given === 'string' ? { file: given } : (given ?? {});
  const earlier = document.microkit;
  document.microkit = {
    file: own.file === undefined ? earlier?.file : relativeTo(origin, own.file),
    core_config: own.core_config === undefined ? earlier?.core_config : relativeTo(origin, own.core_config),
    roles: { ...earlier?.roles, ...own.roles },
    origin,
  };
}

function applyExtra(document: Document, key: string, node: Node, problems: Problems): void {
  const extras = document.extras as Record<string, Value | undefined>;
  const value = isEmpty(node) ? undefined : validate(node, childOf(SPEC_SCHEMA, key) ?? {}, key, problems);
  if (node.kind === 'list')
    refuseMany(
      `items of "${key}"`,
      node.items.map(({ origin }) => origin),
    );
  const earlier = extras[key];
  const merges = node.kind === 'map' && !Array.isArray(value) && value !== undefined && earlier !== undefined;
  extras[key] = merges ? Object.defineProperties(earlier, Object.getOwnPropertyDescriptors(value as object)) : value;
  document.nodes.set(key, node);
}

/** Turns `sweep.a.b: x` into `sweep: {a.b: x}`, and the like for the other keys that are not settings. */
function nestHead({ key, value, origin }: Entry): Entry {
  const [head, ...rest] = key.split('.');
  if (rest.length === 0 || isSetting(key)) return { key, value, origin };
  const nested =
    head === 'variants' && rest.length > 1
      ? wrap(rest[0], wrap(rest.slice(1).join('.'), value, origin), origin)
      : wrap(rest.join('.'), value, origin);
  return { key: head, value: nested, origin };
}

function wrap(key: string, value: Node, origin: Origin): Node {
  return { kind: 'map', entries: [{ key, value, origin }], origin };
}

function isEmpty(node: Node): boolean {
  return node.kind === 'scalar' && node.text === null;
}

/** Where an item of a list-valued extra, or a key of a mapping, stands. */
export function originOf(document: Document, key: string, item: number | string, fallback: Origin): Origin {
  const node = document.nodes.get(key);
  if (node?.kind === 'list') return node.items.at(Number(item))?.origin ?? node.origin;
  if (node?.kind === 'map') return node.entries.find((each) => each.key === item)?.origin ?? node.origin;
  return node?.origin ?? fallback;
}
