import { doubtsOf, extrapolationsOf, joinReasons, reasonsIn, whyInexact } from '../../results/caveats.js';
import type { Results } from '../../results/store.js';
import type { Fact } from './findings.js';
import { thresholdChanges } from './thresholds.js';

/** What may make two results unfit to be held against each other. `beside` are the current side's other experiments. */
export function caveatsOn(base: Results, current: Results, beside: readonly Results[]): Fact[] {
  const texts = [
    ...notRunAgain(base, current, beside),
    ...unaccounted(base, current),
    ...otherLab(base, current),
    ...thresholdChanges(base, current),
  ];
  return texts.map((text) => ({ kind: 'caveat', text }));
}

/** Why a side's own figures may be wrong. */
export function doubtsOn(current: Results): Fact[] {
  const inexact = current.manifest?.source === 'simulated' ? whyInexact(current.manifest.spec.error_pct) : null;
  const { results } = current.tables;
  const firstDoubt = String(results.rows.find(({ doubt }) => doubt)?.doubt);
  return [
    ...doubtsOf(results).map((text): Fact => ({ kind: 'caveat', text, gist: firstDoubt })),
    ...(inexact === null ? [] : [{ kind: 'caveat', text: `its platform ${inexact}` } as const]),
    ...extrapolationsOf(current).map((text): Fact => ({
      kind: 'caveat',
      text,
      gist: `extrapolation: ${joinReasons(reasonsIn(results.rows, current))}`,
    })),
  ];
}

function otherLab(base: Results, current: Results): string[] {
  const was = base.manifest?.board?.lab;
  const is = current.manifest?.board?.lab;
  if (was === undefined || is === undefined) return [];
  const differences = (['name', 'generators', 'warmup_s', 'cooldown_s', 'drop_s'] as const)
    .filter((key) => was[key] !== is[key])
    .map((key) => `${key} ${was[key] ?? 'not set'} → ${is[key] ?? 'not set'}`);
  return differences.length === 0
    ? []
    : [
        `the two sides were measured in different labs (${differences.join(', ')}), which can move the figures by itself`,
      ];
}

function unaccounted(base: Results, current: Results): string[] {
  const was = base.manifest?.spec.inventory !== undefined;
  const is = current.manifest?.spec.inventory !== undefined;
  const side = is ? 'the base' : 'the current side';
  return was === is
    ? []
    : [`the results of ${side} do not hold a Microkit file's content, so only figures and settings are compared`];
}

/** Results that nobody has regenerated pass for ever. */
function notRunAgain(base: Results, current: Results, beside: readonly Results[]): string[] {
  const remedy = 'Run it again or, if its spec is gone, delete its results';
  if (current.manifest?.time !== undefined && current.manifest.time === base.manifest?.time)
    return [`the two sides are the same run, so it is compared with itself. ${remedy}`];
  if (current.manifest === undefined && beside.some(({ manifest }) => manifest !== undefined))
    return [`this has no manifest, unlike the others, so it looks left behind. ${remedy}`];
  return [];
}
