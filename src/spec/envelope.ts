import { linkRates } from '../sim/composition.js';
import type { Point } from '../sim/config.js';
import { loadedTrafficOf } from '../sim/events.js';
import { type Platform } from '../sim/platform.js';
import { describeFeature, featuresOf } from './features.js';
import { PARAMETERS, valueOf } from './parameters.js';
import { type PlatformFile } from './platform.js';
import { sizesSentTo } from './traffic.js';

type AspectValue = number | string;

interface Aspect {
  readonly noun: string;
  readonly unit?: string;
  readonly of: (point: Point) => readonly AspectValue[];
}

/** The ways in which a point can lie outside what a platform was fitted on. */
const ASPECTS = {
  packet_bytes: {
    noun: 'packets of',
    unit: 'bytes',
    of: (point) => loadedTrafficOf(point).flatMap(sizesSentTo),
  },
  link_mbps: { noun: 'a link of', unit: 'Mb/s', of: linkRates },
  clock_mhz: { noun: 'a clock of', unit: 'MHz', of: ({ platform }) => [platform.clockMhz] },
  stack: { noun: 'stack', of: ({ system }) => [system.stack] },
  protocol: { noun: 'protocol', of: ({ system }) => (system.stack === 'sddf' ? [system.protocol] : []) },
  kernel: { noun: 'kernel', of: ({ system }) => (system.stack === 'sddf' ? [system.kernel] : []) },
  transport: { noun: 'transport', of: (point) => loadedTrafficOf(point).map(({ transport }) => transport) },
  checksums: { noun: 'checksums', of: ({ platform }) => [platform.nic.checksums] },
  features: { noun: 'features', of: featuresOf },
} satisfies Record<string, Aspect>;

type AspectName = keyof typeof ASPECTS;

/** What a platform was fitted on. Numbers stand for the range that they span. What is left out is not known, except that it had no features. */
export type Envelope = Partial<Readonly<Record<AspectName, readonly AspectValue[]>>>;

export const ASPECT_NAMES = Object.keys(ASPECTS) as AspectName[];
/** So that TCP's 1460 bytes pass for UDP's 1472. */
const MARGIN = 0.02;
/** A cost that is overridden by more than this factor, either way, is no longer the one that was fitted. */
const FAR_FACTOR = 1.5;

/** A phrase for each cost that a point uses, and has far from its value in `fitted`. */
function farCosts(point: Point, fitted: Platform): string[] {
  if (point.platform.costs === fitted.costs) return [];
  return PARAMETERS.filter((parameter) => {
    const given = valueOf(point.platform, parameter);
    const known = valueOf(fitted, parameter);
    const far = given > known * FAR_FACTOR || given < known / FAR_FACTOR;
    return far && parameter.section === 'costs' && parameter.usedBy(point);
  }).map((parameter) => `${parameter.path} far from the fitted ${valueOf(fitted, parameter)}`);
}

export function envelopeOf(points: readonly Point[]): Envelope {
  return Object.fromEntries(ASPECT_NAMES.map((name) => [name, sorted(points.flatMap<AspectValue>(ASPECTS[name].of))]));
}

/** Why some points lie outside what their platform was fitted on, a phrase each. `unmeasured` are reasons that no point shows. */
export function whyExtrapolation(
  points: readonly Point[],
  { fittedOn, platform }: PlatformFile,
  unmeasured: readonly string[],
): string[] {
  const outside = ASPECT_NAMES.flatMap((name) => {
    const { noun, unit, of }: Aspect = ASPECTS[name];
    const known = fittedOn[name] ?? (name === 'features' ? [] : undefined);
    if (known === undefined) return [];
    const beyond = [...new Set(points.flatMap(of))].filter((fact) => !covers(known, fact));
    if (name === 'features') return beyond.map((fact) => describeFeature(String(fact)));
    const given = [noun, list(sorted(beyond)), unit].filter(Boolean).join(' ');
    return beyond.length === 0 ? [] : `${given} (fitted on ${list(sorted(known)) || 'none'})`;
  });
  return [...new Set([...outside, ...unmeasured, ...points.flatMap((point) => farCosts(point, platform))])];
}

function covers(known: readonly AspectValue[], fact: AspectValue): boolean {
  if (typeof fact === 'string') return known.includes(fact);
  return (
    known.some((each) => Number(each) <= fact * (1 + MARGIN)) &&
    known.some((each) => Number(each) >= fact * (1 - MARGIN))
  );
}

function sorted(facts: readonly AspectValue[]): AspectValue[] {
  return [...new Set(facts)].sort((a, b) => (a < b ? -1 : 1));
}

function list(facts: readonly AspectValue[]): string {
  return typeof facts[0] === 'number' && facts.length > 1 ? `${facts[0]} to ${facts.at(-1)}` : facts.join(' and ');
}
