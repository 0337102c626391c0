import { InputError, Problems } from '../io/errors.js';
import { type Assignment, isSetting, schemaAt } from './assignments.js';
import { applyEntries, type Document, emptyDocument } from './document.js';
import { mergeAxes, pin } from './sweep.js';
import { isMapping } from './validate.js';
import { type Entry, type Node, parseYaml } from './yaml.js';

/** Keys whose values are free text, which is taken as typed. */
const TEXT_KEYS = /(^|\.)(title|description|platform)$/;

const LIST_KEYS = /\.(checks|via|rx_via|tx_via)$/;
/** Its `from` is a NIC, and not the start of a range. */
const FLOW = /^system\.flows\.[^.]+$/;

/**
 * Applies `--set PATH=VALUE` flags. The settings among them are returned, to be laid over everything
 * else, variants included. A list or a range for a setting sweeps it.
 */
export function applyOverrides(document: Document, flags: readonly string[], problems: Problems): Assignment[] {
  const overrides: Assignment[] = [];
  for (const flag of flags) {
    const entry = parseFlag(flag, problems);
    if (!isSetting(entry.key) && !entry.key.startsWith('sweep.')) {
      applyEntries(document, [entry], problems);
      continue;
    }
    const change = emptyDocument();
    applyEntries(change, [entry], problems);
    document.axes = mergeAxes(pin(document.axes, change.assignments), change.axes);
    const swept = change.axes.flatMap(({ paths }) => paths);
    for (const variant of document.variants.values()) {
      variant.axes = pin(variant.axes, change.assignments).filter(
        ({ paths }) => !paths.some((path) => swept.includes(path)),
      );
      const replaced = [...swept, ...change.assignments.map(({ path }) => path)];
      variant.assignments = variant.assignments.filter(
        ({ path, value }) => typeof value === 'object' || !replaced.includes(path),
      );
    }
    overrides.push(...change.assignments);
  }
  return overrides;
}

/** A client's name may hold "=" too, so the separator is the first that has a path before it and a value for that path after. */
function separatorOf(flag: string): number {
  const fits = ({ index }: { index: number }): boolean => {
    const schema = schemaAt(
      flag
        .slice(0, index)
        .trim()
        .replace(/^(variants\.[^.]+\.)?(sweep\.)?/, ''),
      { file: flag },
      new Problems(),
    );
    return (
      schema !== undefined && (!isMapping(schema) || /^(null|~|\{.*\}|\[.*\])$/s.test(flag.slice(index + 1).trim()))
    );
  };
  return [...flag.matchAll(/=/g)].slice(0, 20).find(fits)?.index ?? flag.indexOf('=');
}

/** For a key that takes a list, only a list of lists is several values. */
function isListOfValues(key: string, value: Node): boolean {
  if (value.kind !== 'list') return false;
  return !LIST_KEYS.test(key) || value.items.some(({ kind }) => kind === 'list');
}

function parseFlag(flag: string, problems: Problems): Entry {
  const origin = { file: `--set ${flag}` };
  const at = separatorOf(flag);
  const key = flag.slice(0, at).trim();
  const text = flag.slice(at + 1).trim();
  if (at < 1 || text === '')
    throw new InputError(`${origin.file}: write PATH=VALUE, such as --set traffic.samples=20000.`);
  if (key === 'extends') throw new InputError(`${origin.file}: "extends" can only be set in a file.`);
  const structured = TEXT_KEYS.test(key)
    ? /^"[^"]*"$|^'[^']*'$/.test(text) || (key !== 'title' && key !== 'description' && text.startsWith('['))
    : /^[[{"']|^(null|~)$/.test(text);
  const value: Node = structured ? parseYaml(text, origin.file, problems, false) : { kind: 'scalar', text, origin };
  const isRange = value.kind === 'map' && value.entries.some((entry) => entry.key === 'from') && !FLOW.test(key);
  const sweeps = isSetting(key) && (isRange || isListOfValues(key, value));
  return { key: sweeps ? `sweep.${key}` : key, value, origin };
}
