// What a platform file says of where its numbers came from. Both keys hold text, and only this file reads or writes it.
import { plural } from '../io/text.js';

/** A number's `origin`. */
export interface Provenance {
  readonly text: string;
  /** A `guess` may be fitted without being named. What is `known`, such as a data sheet's figure, may not. */
  readonly kind: 'fitted' | 'guess' | 'known';
}

export const FITTED: Provenance = { kind: 'fitted', text: 'fitted' };
export const CARRIED_OVER: Provenance = { kind: 'guess', text: 'carried over from an earlier fit' };
export const GIVEN: Provenance = { kind: 'guess', text: 'given' };
export const DEFAULT: Provenance = { kind: 'guess', text: 'default' };
export const NOT_USED: Provenance = { kind: 'known', text: 'not used' };

/** The words that an `origin` may start with. Any other is `known`. */
const KEYWORDS = new Map<string, Provenance['kind']>([
  ['fitted', 'fitted'],
  ['carried over', 'guess'],
  ['given', 'guess'],
  ['estimate', 'guess'],
  ['default', 'guess'],
]);

export function readProvenance(text: string): Provenance {
  for (const [keyword, kind] of KEYWORDS) if (text.startsWith(keyword)) return { kind, text };
  return { kind: 'known', text };
}

/** A line of `fitted_to`. */
export interface FitRecord {
  readonly text: string;
  /** Null where the line is only a remark. */
  readonly sweep: string | null;
}

export function fitRecord(sweep: string, experiment: string, variant: string, points: number): FitRecord {
  return { sweep, text: `${sweep} (${experiment}, ${variant}; ${plural(points, 'point')})` };
}

export function readFitRecord(text: string): FitRecord {
  return { text, sweep: /^(.+?) \((?:[^()]|\([^()]*\))*\)$/.exec(text)?.[1] ?? null };
}
