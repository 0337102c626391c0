import { max, min } from 'simple-statistics';
import { Counts, countsOf, whyScattered } from '../../results/counts/counts.js';
import type { Window } from '../../results/counts/windows.js';
import { type JudgedMetric, TOTAL } from '../../results/metrics.js';
import type { Results } from '../../results/store.js';
import type { Fact } from '../compare/findings.js';
import { changeOf, type Thresholds } from '../compare/thresholds.js';
import type { Difference } from '../compare/verdicts.js';
import { counterpart, type PdChange, pdChanges } from './changes.js';
import type { Estimate } from './estimate.js';

export interface CountComparison {
  readonly changes: readonly PdChange[];
  /** What the changes might come to on a board. */
  readonly estimate?: Estimate;
}

interface Judged {
  readonly differences: readonly Difference[];
  readonly facts: readonly Fact[];
  readonly counts?: CountComparison;
}

export function compareCounts(base: Results, current: Results, thresholds: Thresholds): Judged {
  const [before, after] = [base, current].map(countsOf);
  if (before === undefined || after === undefined) {
    const lacking =
      before === after
        ? []
        : [
            `${before === undefined ? 'the base' : 'the current side'} has no instruction counts, so the code was not compared`,
          ];
    return { differences: [], facts: lacking.map(untested) };
  }
  const pairs = after.windows.flatMap((is) => {
    const was = counterpart(before, is);
    return was === undefined ? [] : [[was, is] as const];
  });
  const unmatched = [...before.windows, ...after.windows].filter((window) => !pairs.flat().includes(window));
  const scattered = [
    whyScattered(before, base.manifest?.spec.inventory),
    whyScattered(after, current.manifest?.spec.inventory),
  ];
  const versions = [base, current].map(({ manifest }) => manifest?.count?.qemu);
  return {
    differences: [
      ...pairs.map((pair) => judgePath([before, after], pair, thresholds.instructions ?? 0)),
      ...judgeIdle(before.idlePct, after.idlePct, thresholds.idle_pct ?? 0),
    ],
    facts: [
      ...scattered.flatMap((why, i) =>
        why === null ? [] : untested(`${i === 0 ? "the base's" : 'the current'} counts are not exact: ${why}`),
      ),
      ...unmatched.map(({ name }) => untested(`only one side has a count of ${name}`)),
      ...(versions[0] === versions[1]
        ? []
        : [
            {
              kind: 'caveat',
              text: `the base was counted by QEMU ${versions[0]}, and the current side by ${versions[1]}. Count both with one`,
            } as const,
          ]),
    ],
    counts: { changes: pdChanges(before, after) },
  };
}

function untested(text: string): Fact {
  return { kind: 'untested', text };
}

/** Whatever disturbs a window adds to it, so its quietest boot stands for it. One that scatters must be clear in every boot. */
function judgePath(
  sides: readonly [Counts, Counts],
  windows: readonly [Window, Window],
  threshold: number,
): Difference {
  const path = [...new Set(sides.flatMap((counts) => counts.pathOf(windows[0].protocol)))];
  const [was, is] = sides.map((counts, i) => counts.wholePath(windows[i], path));
  const found = differenceOf(windows[1].name, 'instructions', min(was), min(is), threshold);
  if (found.verdict === 'unchanged' || !sides.some((counts, i) => counts.scatters(windows[i]))) return found;
  const worse = found.verdict === 'regression';
  const nearest = worse
    ? differenceOf('', 'instructions', max(was), min(is), threshold)
    : differenceOf('', 'instructions', min(was), max(is), threshold);
  return nearest.verdict === found.verdict ? found : { ...found, verdict: 'noise', undecided: worse };
}

function judgeIdle(was: number | null, is: number | null, threshold: number): Difference[] {
  return was === null || is === null ? [] : [differenceOf('no traffic', 'idle_pct', was, is, threshold)];
}

function differenceOf(
  point: string,
  metric: JudgedMetric,
  base: number,
  current: number,
  threshold: number,
): Difference {
  const change = changeOf(metric, base, current);
  const verdict =
    Math.abs(change ?? Infinity) <= threshold ? 'unchanged' : current > base ? 'regression' : 'improvement';
  const place = { point, variant: 'default', series: 'default', load: null, client: TOTAL };
  return { ...place, metric, base, current, change, threshold, p: null, verdict, undecided: false };
}
