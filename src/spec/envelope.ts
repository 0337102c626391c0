import { linkRates, trafficOf } from '../sim/composition.js';
import { type ClientTraffic, hasTraffic, type Point } from '../sim/config.js';
import { type Platform } from '../sim/platform.js';
import { describeFeature, featuresOf } from './features.js';
import { PARAMETERS, usesParameter, valueOf } from './parameters.js';
import { sizesSentTo } from './traffic.js';

type AspectValue = number | string;

interface Aspect {
  readonly noun: string;
  readonly unit?: string;
  readonly of: (point: Point) => readonly AspectValue[];
}

const loaded = ({ system }: Point): ClientTraffic[] => trafficOf(system).filter(hasTraffic);

/** The ways in which a point can lie outside what a platform was fitted on. */
const ASPECTS = {
  packet_bytes: {
    noun: 'packets of',
    unit: 'bytes',
    of: (point) => loaded(point).flatMap(sizesSentTo),
  },
  link_mbps: { noun: 'a link of', unit: 'Mb/s', of: linkRates },
  clock_mhz: { noun: 'a clock of', unit: 'MHz', of: ({ platform }) => [platform.clockMhz] },
  stack: { noun: 'stack', of: ({ system }) => [system.stack] },
  protocol: { noun: 'protocol', of: ({ system }) => (system.stack === 'sddf' ? [system.protocol] : []) },
  kernel: { noun: 'kernel', of: ({ system }) => (system.stack === 'sddf' ? [system.kernel] : []) },
  transport: { noun: 'transport', of: (point) => loaded(point).map(({ transport }) => transport) },
  checksums: { noun: 'checksums', of: ({ platform }) => [platform.nic.checksums] },
  features: { noun: 'features', of: featuresOf },
} satisfies Record<string, Aspect>;

type AspectName = keyof typeof ASPECTS;

/** What a platform was fitted on. Numbers stand for the range that they span. What is left out is not known, except that it had no features. */
export type Envelope = Partial<Readonly<Record<AspectName, readonly AspectValue[]>>>;

/** The values of each aspect that lie outside an envelope. */
export type Excess = Map<AspectName, Set<AspectValue>>;

export const ASPECT_NAMES = Object.keys(ASPECTS) as AspectName[];
/** So that TCP's 1460 bytes pass for UDP's 1472. */
const MARGIN = 0.02;
/** A cost that is overridden by more than this factor, either way, is no longer the one that was fitted. */
const FAR_FACTOR = 1.5;

/** A phrase for each cost that a point uses, and has far from its value in `fitted`. */
export function farCosts(point: Point, fitted: Platform): string[] {
  if (point.platform.costs === fitted.costs) return [];
  return PARAMETERS.filter((parameter) => {
    const [given, known] = [valueOf(point.platform, parameter), valueOf(fitted, parameter)];
    const far = given > known * FAR_FACTOR || given < known / FAR_FACTOR;
    return far && parameter.section === 'costs' && usesParameter(point, parameter.path);
  }).map((parameter) => `${parameter.path} far from the fitted ${valueOf(fitted, parameter)}`);
}

export function envelopeOf(points: readonly Point[]): Envelope {
  return Object.fromEntries(ASPECT_NAMES.map((name) => [name, sorted(points.flatMap<AspectValue>(ASPECTS[name].of))]));
}

/** Adds to `excess` whatever a point has outside the envelope. */
export function excessOf(point: Point, envelope: Envelope, excess: Excess = new Map()): Excess {
  for (const name of ASPECT_NAMES) {
    const known = envelope[name] ?? (name === 'features' ? [] : undefined);
    for (const fact of ASPECTS[name].of(point))
      if (known !== undefined && !covers(known, fact))
        excess.set(name, (excess.get(name) ?? new Set<AspectValue>()).add(fact));
  }
  return excess;
}

/** Null where there is none. `others` are reasons that no point shows. */
export function describeExcess(excess: Excess, envelope: Envelope, others: readonly string[]): string | null {
  const reasons = [...excess].flatMap(([name, facts]) => {
    if (name === 'features') return [...facts].map((fact) => describeFeature(String(fact)));
    const { noun, unit }: Aspect = ASPECTS[name];
    const [given, fitted] = [[...facts], envelope[name] ?? []].map((each) => list(sorted(each)));
    return `${noun} ${given}${unit === undefined ? '' : ` ${unit}`} (fitted on ${fitted || 'none'})`;
  });
  reasons.push(...others);
  return reasons.length === 0 ? null : reasons.join(', ');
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
