import { printable } from '../io/text.js';
import { LOAD } from '../results/metrics.js';
import type { Results } from '../results/store.js';
import { shortPath } from '../results/table.js';

/** What the reader is to see for a variant, client, setting or value. Undefined where the spec does not say. */
export type Labels = (name: string) => string | undefined;

/** Names that would share a label keep their identifiers beside it, or their series would merge. */
export function labelsOf({ manifest, tables }: Results): Labels {
  const given = new Map(Object.entries(manifest?.spec.labels ?? {}).map(([name, text]) => [name, printable(text)]));
  const names = new Set([
    ...given.keys(),
    ...tables.results.rows.flatMap(({ variant, client }) => [String(variant), String(client)]),
  ]);
  return (name) => {
    const text = given.get(name);
    const shared =
      text !== undefined && [...names].some((other) => other !== name && (given.get(other) ?? other) === text);
    return shared ? `${text} (${name})` : text;
  };
}

/** A swept setting with one of its values. */
export function describeSetting(path: string, cell: string | number, labels: Labels): string {
  const [name, value] = [
    labels(path),
    (typeof cell === 'string' ? labels(cell) : undefined) ?? printable(String(cell)),
  ];
  if (path === LOAD) return `${value} Mb/s`;
  if (name === undefined) return `${printable(shortPath(path))} ${value}`;
  return `${name} = ${value}${path.endsWith('_mbps') ? ' Mb/s' : ''}`;
}
