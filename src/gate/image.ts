import { defect, untested, type Fact } from '../analysis/compare/findings.js';
import { type Count, CountError } from '../count/count.js';
import { InputError, type Notify } from '../io/errors.js';
import { isSystemFile } from '../spec/document.js';
import type { MicrokitSystem } from '../spec/microkit/system.js';
import type { Spec } from '../spec/spec.js';
import type { Side } from './side.js';
import type { Sides } from './sides.js';
import { type GatedFile } from './subjects.js';

type ImageCounter = (side: Side, microkit: MicrokitSystem) => Promise<Count>;

/** Counts each side's image for the first Microkit file. An image that no longer works fails the change. */
export async function withImage(
  subjects: readonly GatedFile[],
  sides: Sides,
  notify: Notify,
  count: ImageCounter,
): Promise<GatedFile[]> {
  const index = subjects.findIndex(({ file }) => isSystemFile(file));
  const subject = subjects[index];
  const attempt = async (side: Side, spec: Spec | undefined): Promise<Count | InputError | undefined> => {
    if (!spec?.microkit) return undefined;
    notify(`Counting the instructions of ${side.name}.`);
    return count(side, spec.microkit).catch((error: unknown) => {
      if (error instanceof CountError) return new CountError(side.tidy(error.reason), side.tidy(error.evidence));
      if (error instanceof InputError) return new InputError(side.tidy(error.message));
      throw error;
    });
  };
  const base = await attempt(sides.base, subject.base);
  const current = await attempt(sides.change, subject.current);
  const failed = (lead: string, error: InputError, fact: (text: string) => Fact): GatedFile[] => {
    notify(`warning: ${lead}: ${error.message}`);

    return subjects.with(index, {
      ...subject,
      facts: [...subject.facts, fact(`${lead}: ${error.clause}`)],
    });
  };
  if (current instanceof InputError) {
    if (base === undefined || base instanceof InputError) throw current;
    return failed("the change's image cannot be counted", current, defect);
  }
  if (base instanceof InputError) return failed("the base's image cannot be counted", base, untested);
  return subjects.with(index, { ...subject, counts: { base, current } });
}
