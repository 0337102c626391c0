import {
  isAlias,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  type Scalar,
  visit,
  type YAMLError,
  type Document,
} from 'yaml';
import { InputError, locate, messageOf, type Origin, type Problems } from '../io/errors.js';
import { LIMITS } from './limits.js';

/** YAML with its scalars still text: the schema, not the spelling, decides what each one means. */
export type Node = ScalarNode | ListNode | MapNode;

export interface ScalarNode {
  readonly kind: 'scalar';
  /** Null for an empty value, `null` and `~`. */
  readonly text: string | null;
  /** Nothing was written: under a key that takes a mapping, people mean `{}` by that. */
  readonly blank?: boolean;
  /** It was in quotes, so it is text even where no schema says so. */
  readonly quoted?: boolean;
  readonly origin: Origin;
}

export interface ListNode {
  readonly kind: 'list';
  readonly items: readonly Node[];
  readonly origin: Origin;
}

export interface MapNode {
  readonly kind: 'map';
  readonly entries: readonly Entry[];
  readonly origin: Origin;
}

export interface Entry {
  readonly key: string;
  readonly value: Node;
  readonly origin: Origin;
}

const MAX_DEPTH = 40;

/** Text that is not YAML at all. `origin` is where it first goes wrong. */
export class YamlSyntaxError extends InputError {
  constructor(
    readonly origin: Origin,
    message: string,
  ) {
    super(message);
  }
}

/** Parses a file's text or, where `numbered` is false, a flag's value. */
export function parseYaml(source: string, file: string, problems: Problems, numbered = true): Node {
  // What comes along when YAML is copied from a web page.
  const text = source.replace(/[\u00A0\u202F]/g, ' ').replace(/^```.*$/gm, '');
  const lineCounter = new LineCounter();
  const at = (offset: number): Origin => (numbered ? { file, line: lineCounter.linePos(offset).line } : { file });
  const document = parseDocument(text, { schema: 'failsafe', lineCounter, prettyErrors: false, uniqueKeys: false });
  const tabbed = document.errors.length === 0 ? null : /^ *\t[ \t]*([^#\s].*)/m.exec(text);
  if (tabbed !== null) {
    throw new InputError(
      locate(at(tabbed.index), `"${tabbed[1].slice(0, 80)}" is indented with a tab, which YAML forbids. Use spaces.`),
    );
  }
  const fatal = document.errors.slice(0, 5).map((error) => locate(at(error.pos[0]), describe(error, text)));
  if (fatal.length > 0) throw new YamlSyntaxError(at(document.errors[0].pos[0]), fatal.join('\n'));
  let anchored: Map<unknown, unknown> | undefined;
  let nodes = 0;

  function convert(node: unknown, parent: Origin, depth: number): Node {
    if (++nodes > LIMITS.yamlNodes || depth > MAX_DEPTH) {
      const limit = `${LIMITS.yamlNodes} values or ${MAX_DEPTH} levels`;
      throw new InputError(
        locate(parent, `with its aliases expanded, this goes beyond the limit of ${limit}. Simplify it.`),
      );
    }
    if (isAlias(node)) {
      const target = (anchored ??= aliasTargets(document)).get(node);
      if (target !== undefined) return convert(target, parent, depth + 1);
      const remedy = 'Define the anchor first or, for a path that starts with *, put it in quotes.';
      throw new InputError(locate(at(node.range?.[0] ?? 0), `"*${node.source}" refers to no anchor. ${remedy}`));
    }
    if (!isScalar(node) && !isSeq(node) && !isMap(node))
      return { kind: 'scalar', text: null, blank: true, origin: parent };
    const origin = at(node.range?.[0] ?? 0);
    if (isScalar(node)) {
      const isNull = node.type === 'PLAIN' && /^(|~|null)$/i.test(String(node.value));
      return {
        kind: 'scalar',
        text: isNull ? null : String(node.value),
        blank: isNull && node.value === '',
        quoted: node.type !== 'PLAIN',
        origin,
      };
    }
    if (isSeq(node)) {
      checkCommas(node.items, origin);
      return { kind: 'list', items: node.items.map((item) => convert(item, origin, depth + 1)), origin };
    }

    const own = new Map<string, Entry>();
    const merged: Entry[] = [];
    node.items.forEach((pair, i) => {
      const keyOrigin = isScalar(pair.key) ? at(pair.key.range?.[0] ?? 0) : origin;
      const key = isScalar(pair.key) ? String(pair.key.value).trim() : String(pair.key);
      const value = convert(pair.value, keyOrigin, depth + 1);
      const before = node.items[i - 1] as { value: unknown } | undefined;
      if (pair.value === null && splitsNumber(before?.value, pair.key)) refuseComma(before?.value, pair.key, keyOrigin);
      else if (key === '<<') {
        for (const each of value.kind === 'list' ? value.items : [value]) {
          if (each.kind !== 'map')
            problems.error(keyOrigin, '"<<" merges mappings. Give it an alias of one, such as *base.');
          else for (const entry of each.entries) merged.push(entry);
        }
      } else if (own.has(key)) problems.error(keyOrigin, `"${key}" is given twice. Remove one.`);
      else own.set(key, { key, value, origin: keyOrigin });
    });
    const entries = new Map<string, Entry>();
    for (const entry of merged) if (!entries.has(entry.key)) entries.set(entry.key, entry);
    for (const [key, entry] of own) entries.set(key, entry);
    return { kind: 'map', entries: [...entries.values()], origin };
  }

  /** `[100,200]` is two loads, but `[1,000]` and `[500, 1,500]` hold a thousands separator. */
  function checkCommas(items: readonly unknown[], origin: Origin): void {
    const tight = items.map((item, i) => splitsNumber(items[i - 1], item));
    const spaced = items.some((item, i) => i > 0 && isScalar(item) && /\s/.test(text[(item.range?.[0] ?? 0) - 1]));
    items.forEach((item, i) => {
      if (!tight[i]) return;
      const left = textOf(items[i - 1]);
      const right = textOf(item);
      if (right.startsWith('0') || (spaced && left.length < 3) || (left.length === 1 && items.length === 2)) {
        refuseComma(items[i - 1], item, origin);
      } else if (spaced || (left.length < 3 && items.length === 2)) {
        problems.warn(
          origin,
          `"${left},${right}" is read as two values. Put a space after the comma, or write ${left}${right}.`,
        );
      }
    });
  }

  function refuseComma(left: unknown, right: unknown, origin: Origin): void {
    const a = textOf(left);
    const b = textOf(right);
    problems.error(
      origin,
      `"${a},${b}" could be one number or two. Write ${a}${b} or ${a}_${b}, or put a space after the comma.`,
    );
  }

  try {
    return convert(document.contents, at(0), 0);
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`${file}: cannot be read as YAML: ${messageOf(error)}`);
  }
}

/** A program's value as if it had been typed. JSON would turn NaN into null, and so into a default. */
export function nodeOf(value: unknown, file: string, problems: Problems): Node {
  const plain = (_: string, inner: unknown): unknown =>
    typeof inner === 'bigint' || (typeof inner === 'number' && !Number.isFinite(inner)) ? String(inner) : inner;
  let text: string;
  try {
    text = JSON.stringify(value ?? null, plain);
  } catch (error) {
    throw new InputError(`${file}: it is not plain data: ${messageOf(error)}`);
  }
  return parseYaml(text, file, problems, false);
}

/** In one pass: the library's own `resolve` reads the whole document for each alias. */
function aliasTargets(document: Document): Map<unknown, unknown> {
  const anchors = new Map<string, unknown>();
  const targets = new Map<unknown, unknown>();
  visit(document, {
    Node(_, node): void {
      if (isAlias(node)) targets.set(node, anchors.get(node.source));
      else if (node.anchor !== undefined) anchors.set(node.anchor, node);
    },
  });
  return targets;
}

function textOf(node: unknown): string {
  return String((node as Scalar).value);
}

function splitsNumber(left: unknown, right: unknown): boolean {
  if (!isScalar(left) || !isScalar(right) || left.type !== 'PLAIN' || right.type !== 'PLAIN') return false;
  const adjacent = (left.range?.[1] ?? 0) + 1 === right.range?.[0];
  return adjacent && /^\d{1,3}$/.test(textOf(left)) && /^\d{3}(\.\d+)?$/.test(textOf(right));
}

function describe(error: YAMLError, text: string): string {
  const start = text.lastIndexOf('\n', Math.max(0, error.pos[0] - 1)) + 1;
  const line = text.slice(start).split('\n', 1)[0].trim().slice(0, 80);
  if (error.code === 'MULTIPLE_DOCS') return 'a second YAML document starts here. Keep one in each file.';
  return `not valid YAML at "${line}": ${error.message}. Check the indentation and brackets, and quote text that holds ": ".`;
}
