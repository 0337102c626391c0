import { NAMED, type SettingChange } from '../../analysis/compare/causes.js';
import { capitalised, someOf } from '../../io/text.js';
import { componentNoun } from '../../results/kinds.js';
import { isWithin } from '../../spec/assignments.js';

const NOUNS = new Map([
  ['budget_us', 'budget'],
  ['period_us', 'period'],
]);

/** What was changed, in a sentence each. A PD that came or went has one for all of its settings. */
export function describeCauses(changes: readonly SettingChange[]): string[] {
  const arrivals = changes.flatMap(({ pd, owner, from, to }) =>
    pd !== undefined && owner?.key === 'priority' && (from === null || to === null)
      ? [{ ...owner, isNew: from === null }]
      : [],
  );
  const wholes = arrivals.filter(
    ({ path }) => !arrivals.some((other) => other.path !== path && isWithin(path, other.path)),
  );
  return [
    ...wholes.map(({ name, kind, isNew }) => `${componentNoun(name, kind)} is ${isNew ? 'new' : 'gone'}`),
    ...changes.filter(({ path }) => !wholes.some((whole) => isWithin(path, whole.path))).map(describeChangeOfSetting),
  ];
}

function describeChangeOfSetting({ path, pd, owner, from, to, variants }: SettingChange): string {
  const show = (json: string | null): string => json?.replaceAll('"', '') ?? 'its default';
  const subject = owner?.key ? `${componentNoun(owner.name, owner.kind)}'s ${NOUNS.get(owner.key) ?? owner.key}` : path;
  const unit = NOUNS.has(owner?.key ?? '') && to !== null ? ' µs' : '';
  const places = [];
  if (pd !== undefined && pd !== owner?.name) places.push(`PD ${pd}`);
  if (variants.length > 0) places.push(`in ${someOf(variants)}`);
  const where = places.length === 0 ? '' : ` (${places.join(', ')})`;
  if (to === NAMED) return `${path} was added to the spec${where}`;
  if (from === NAMED) return `${path} was taken out of the spec${where}`;
  return `${subject} went from ${show(from)} to ${show(to)}${unit}${where}`;
}

/** A sentence may start with a user's name for something, which keeps its case. So only our own opening words get a capital.  */
export function sentenceStart(text: string): string {
  return text.replace(/^(the|this|nothing|from|at) /, capitalised);
}
