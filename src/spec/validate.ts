// Not Ajv, or zod's own parser: they check values that are already typed. Here the schema decides what a
// scalar's text means, and each error needs its line and a remedy.
import { readFileSync } from 'node:fs';
import type { Origin, Problems } from '../io/errors.js';
import { packagePath } from '../io/package.js';
import { closest, suggest } from '../io/suggest.js';
import type { Node } from './yaml.js';

/** The part of JSON Schema that the generated schemas use. */
export interface Schema {
  readonly type?: string | readonly string[];
  readonly properties?: Readonly<Record<string, Schema | undefined>>;
  readonly additionalProperties?: Schema | boolean;
  readonly required?: readonly string[];
  readonly items?: Schema;
  readonly anyOf?: readonly Schema[];
  readonly enum?: readonly string[];
  readonly const?: string;
  readonly minimum?: number;
  readonly maximum?: number;
}

export type Value = string | number | boolean | null | readonly Value[] | { readonly [key: string]: Value };

/** The JSON Schema that the build wrote for a format. Reading it is much quicker than making it anew. */
export function readSchema(format: 'spec' | 'platform' | 'lab'): Schema {
  return JSON.parse(readFileSync(packagePath('schema', `${format}.schema.json`), 'utf8')) as Schema;
}

export function isMapping(schema: Schema): boolean {
  return [schema.type].flat().includes('object');
}

/** The schema itself if it is a mapping, or else its alternative that is one. */
export function mappingOf(schema: Schema): Schema | undefined {
  return [schema, ...(schema.anyOf ?? [])].find(isMapping);
}

/** The schema of a mapping's key. */
export function childOf(parent: Schema, key: string): Schema | undefined {
  const schema = mappingOf(parent) ?? parent;
  if (schema.properties !== undefined && Object.hasOwn(schema.properties, key)) return schema.properties[key];
  return typeof schema.additionalProperties === 'object' ? schema.additionalProperties : undefined;
}

const LONGEST_NUMBER = 100;
const TRUTHS = new Map(Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }));

/** Reads a number as people type it: `200_000`, `200 000`, `2e5`, `0x200`. */
export function parseNumber(text: string): number | null {
  if (text.length > LONGEST_NUMBER) return null;
  const plain = text.trim().replace(/(?<=\d)(_(?=\d)|[ '](?=\d{3}(\D|$)))/g, '');
  const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$|^0x[\da-f]+$/i.test(plain) ? Number(plain) : NaN;
  return Number.isFinite(value) ? value + 0 : null;
}

/** The value that a node stands for under a schema, or undefined once the reason has been reported. */
export function validate(node: Node, schema: Schema, path: string, problems: Problems): Value | undefined {
  const fail = (message: string): undefined => {
    problems.faultyPaths.add(path);
    problems.error(node.origin, path === '' ? message : `${path}: ${message}`);
    return undefined;
  };
  if (Object.keys(schema).length === 0) return asWritten(node);
  const options =
    schema.anyOf ??
    (Array.isArray(schema.type) && !isMapping(schema) ? schema.type.map((type: string) => ({ type })) : null);
  if (options !== null) return validate(node, choose(node, options), path, problems);

  if (isMapping(schema)) {
    if (node.kind !== 'map') return fail(`${show(node)} is not a mapping. ${keysRemedy(schema)}`);
    const given = node.entries.filter(
      ({ value }) => value.kind !== 'scalar' || value.text !== null || schema.properties === undefined,
    );
    const entries = given.map(({ key, value, origin }) => {
      const child = childOf(schema, key);
      if (child !== undefined)
        return [key, validate(value, child, path === '' ? key : `${path}.${key}`, problems)] as const;
      reportUnknownKey(key, path, schema, origin, problems);
      return [key, undefined] as const;
    });
    const missing = schema.required?.filter((key) => !given.some((entry) => entry.key === key)) ?? [];
    if (missing.length > 0) return fail(`"${missing.join('" and "')}" is missing. Add it.`);
    return entries.some(([, value]) => value === undefined) ? undefined : (Object.fromEntries(entries) as Value);
  }
  if (schema.type === 'array') {
    const items = (node.kind === 'list' ? node.items : [node]).map((item) =>
      validate(item, schema.items ?? {}, path, problems),
    );
    return items.includes(undefined) ? undefined : (items as Value[]);
  }
  if (node.kind !== 'scalar') {
    return fail(
      `takes one value, not ${show(node)}.${node.kind === 'list' ? ' To try several, put it under "sweep".' : ''}`,
    );
  }
  if (node.text === null) return fail('has no value. Give one, or remove the key.');

  const choices = schema.enum ?? (schema.const === undefined ? undefined : [schema.const]);
  if (choices !== undefined)
    return choiceOf(node.text, choices) ?? fail(`${show(node)} is not known. ${suggest(node.text, choices)}`);
  if (schema.type === 'boolean')
    return TRUTHS.get(node.text.toLowerCase()) ?? fail(`${show(node)} is neither true nor false. Write one of those.`);
  if (schema.type !== 'number' && schema.type !== 'integer') return node.text;

  const value = parseNumber(node.text);
  const { minimum = -Infinity, maximum = Infinity } = schema;
  if (value === null) return fail(`${show(node)} is not a number. ${numberRemedy(node.text)}`);
  if (schema.type === 'integer' && !Number.isInteger(value))
    return fail(`${node.text} is not a whole number. Round it.`);
  if (value < minimum) return fail(`${node.text} is too small. Use at least ${minimum}.`);
  if (value > maximum) return fail(`${node.text} is beyond the limit. Use at most ${maximum}.`);
  return value;
}

/** Where anything may stand, the spelling decides what a scalar is, as in JSON. */
function asWritten(node: Node): Value {
  if (node.kind === 'list') return node.items.map(asWritten);
  if (node.kind === 'map') return Object.fromEntries(node.entries.map(({ key, value }) => [key, asWritten(value)]));
  if (node.text === null || node.quoted === true) return node.text;
  if (/^(true|false)$/i.test(node.text)) return node.text.toLowerCase() === 'true';
  return parseNumber(node.text) ?? node.text;
}

export function reportUnknownKey(
  key: string,
  path: string,
  schema: Schema,
  origin: Origin,
  problems: Problems,
  root?: Schema,
): void {
  const keys = Object.keys(schema.properties ?? {});
  const misplaced = root === undefined || keys.some((each) => closest(key, [each])) ? undefined : findKey(root, key);
  const remedy = misplaced === undefined ? suggest(key, keys) : `Did you mean "${misplaced}"?`;
  const place = path === '' ? '' : ` in ${path}`;
  problems.faultyPaths.add(path);
  problems.error(origin, `unknown key "${key}"${place}. ${remedy}`);
}

export function show(node: Node): string {
  if (node.kind !== 'scalar') return node.kind === 'list' ? 'a list' : 'a mapping';
  return node.text === null ? 'an empty value' : JSON.stringify(node.text.slice(0, 80));
}

export function keysRemedy(schema: Schema): string {
  const keys = Object.keys(schema.properties ?? {}).slice(0, 8);
  return keys.length === 0
    ? 'Write {name: …}.'
    : `Write "key: value" pairs, or {} for the defaults; the keys include ${keys.join(', ')}.`;
}

/** The shallowest path that ends in a key, or in the key with its unit. */
function findKey(root: Schema, key: string): string | undefined {
  const pending = [{ prefix: '', schema: root }];
  for (const { prefix, schema } of pending) {
    const { additionalProperties: any } = schema;
    if (typeof any === 'object') pending.push({ prefix: `${prefix}*.`, schema: any });
    for (const [name, child = {}] of Object.entries(schema.properties ?? {})) {
      if (name === key || name.startsWith(`${key}_`)) return prefix + name;
      pending.push({ prefix: `${prefix}${name}.`, schema: child });
    }
  }
  return undefined;
}

/** The alternative of a union that has the node's shape. */
function choose(node: Node, options: readonly Schema[]): Schema {
  const types = (option: Schema): string[] => [option.type ?? option.anyOf?.flatMap(types) ?? []].flat();
  const numeric = node.kind === 'scalar' && parseNumber(node.text ?? '') !== null;
  const wanted = { map: ['object'], list: ['array'], scalar: numeric ? ['number', 'integer', 'string'] : ['string'] }[
    node.kind
  ];
  const fitting = wanted.flatMap((type) => options.filter((option) => types(option).includes(type)));
  const knows = (option: Schema): boolean =>
    option.enum === undefined || (node.kind === 'scalar' && choiceOf(node.text ?? '', option.enum) !== undefined);
  return fitting.find(knows) ?? fitting.at(0) ?? options[0];
}

/** Case, dashes and spaces make no difference. */
function choiceOf(text: string, choices: readonly string[]): string | undefined {
  const plain = (each: string): string => each.trim().toLowerCase().replace(/[-_ ]/g, '');
  return choices.find((choice) => plain(choice) === plain(text));
}

function numberRemedy(text: string): string {
  if (/^[\d,.]+$/.test(text) && text.includes(',')) {
    return `A comma is ambiguous: write ${text.replaceAll(',', '')} for one number, use a point for decimals, or [${text.replaceAll(',', ', ')}] in a sweep.`;
  }
  return /^[\d.]+\s*[a-zµ%]/i.test(text)
    ? "Write the number alone: the key's name gives the unit."
    : 'Write one such as 100, 200_000 or 2e5.';
}
