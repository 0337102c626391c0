import type { Count } from '../count/count.js';
import { InputError, type Notify } from '../io/errors.js';
import { isSystemFile } from '../spec/document.js';
import type { MicrokitSystem } from '../spec/microkit/system.js';
import type { Side } from './sides.js';
import type { Subject } from './subjects.js';

type Counter = (image: string, microkit: MicrokitSystem) => Promise<Count>;

/** Counts each side's image for the first Microkit file. An image that no longer works fails the change. */
export async function withImage(
  subjects: readonly Subject[],
  image: string,
  sides: readonly [Side, Side],
  notify: Notify,
  count: Counter,
): Promise<Subject[]> {
  const index = subjects.findIndex(({ file }) => isSystemFile(file));
  const subject = subjects[index];
  const outcomes: (Count | InputError | undefined)[] = [];
  for (const [i, { name, pathOf, tidy }] of sides.entries()) {
    const microkit = [subject.base, subject.current][i]?.microkit;
    if (microkit) notify(`Counting the instructions of ${name}.`);
    const outcome =
      microkit &&
      count(pathOf(image), microkit).catch((error: unknown) => {
        if (error instanceof InputError) return new InputError(tidy(error.message));
        throw error;
      });
    outcomes.push((await outcome) ?? undefined);
  }
  const [base, current] = outcomes;
  if (current instanceof InputError && (base === undefined || base instanceof InputError)) throw current;
  const reason = (outcome: (typeof outcomes)[number], lead: string): string[] => {
    if (!(outcome instanceof InputError)) return [];
    notify(`warning: ${lead}: ${outcome.message}`);
    return [`${lead}: ${outcome.message.split(/\.(?: The console's|\n|$)/)[0]}`];
  };
  const { defects = [], notJudged = [] } = subject.found;
  const found = {
    defects: [...defects, ...reason(current, "the change's image cannot be counted")],
    notJudged: [...notJudged, ...reason(base, "the base's image cannot be counted")],
  };
  const counts = base instanceof InputError || current instanceof InputError ? undefined : [base, current];
  return subjects.with(index, { ...subject, found, counts });
}
