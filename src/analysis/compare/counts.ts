import { max, min } from 'simple-statistics';
import { codeChanges } from '../../count/code.js';
import { type Counts, countsOf, methodOf, whyScattered, type Window } from '../../count/counts.js';
import { toPlaces } from '../../count/fit.js';
import { barriersFor, picturedOf } from '../../count/profile.js';
import { isStream } from '../../count/traffic.js';
import { someOf } from '../../io/text.js';
import type { CodeChanges, ProfileRow, Traffic } from '../../results/count-files.js';
import { type JudgedMetric, TOTAL } from '../../results/metrics.js';
import type { Results } from '../../results/store.js';
import { untested, type Fact } from './findings.js';
import { changeOf, type Thresholds } from './thresholds.js';
import { verdictOf, type Difference } from './verdicts.js';
import {
  counterpart,
  functionChanges,
  idleChanges,
  operationChanges,
  type PdChange,
  pdChanges,
} from '../../count/changes.js';
import type { Estimate } from './estimate.js';

export interface CountComparison {
  readonly changes: readonly PdChange[];
  /** These two are present where both sides were counted from QEMU's log. */
  readonly functions?: readonly ProfileRow[];
  readonly operations?: readonly ProfileRow[];
  /** Present where both sides have their functions' fingerprints. */
  readonly code?: CodeChanges;
  /** What was sent, where that was not the echo server's traffic. */
  readonly traffic?: string;
  /** The packet that a picture is to show. */
  readonly pictured: Omit<Traffic, 'packets'>;
  /** The PDs whose work without traffic moved, where the whole did. */
  readonly idle?: readonly { readonly component: string; readonly perS: number }[];
  /** What the changes might come to on a board. */
  readonly estimate?: Estimate;
}

/** The same traffic on both sides. */
type WindowPair = Readonly<Record<'was' | 'is', { readonly counts: Counts; readonly window: Window }>>;

interface Judged {
  readonly differences: readonly Difference[];
  readonly facts: readonly Fact[];
  readonly counts?: CountComparison;
}

const USUAL = "the echo server's traffic";
const METHODS = { log: "from QEMU's log", counters: "by the guest's counters" };

export function compareCounts(base: Results, current: Results, thresholds: Thresholds): Judged {
  const before = countsOf(base);
  const after = countsOf(current);
  const nothing = (why: string): Judged => ({ differences: [], facts: [untested(why)] });
  if (before === undefined && after === undefined) return { differences: [], facts: [] };
  if (before === undefined) return nothing('the base has no instruction counts, so the code was not compared');
  if (after === undefined) return nothing('the current side has no instruction counts, so the code was not compared');
  if (methodOf(base) !== methodOf(current))
    return nothing(
      `the base was counted ${METHODS[methodOf(base)]}, and the current side ${METHODS[methodOf(current)]}, so the code was not compared. Count both with their ELF files, or both without`,
    );
  const [was, is] = [base, current].map(({ manifest }) => manifest?.count);
  if (was?.traffic !== is?.traffic)
    return nothing(
      `the base was counted with ${was?.traffic ?? USUAL}, and the current side with ${is?.traffic ?? USUAL}, so the code was not compared. Count both with the same`,
    );
  // Releases of QEMU differ by some percent in the kernel's count.
  const releases = [was, is].map((count) => count?.qemu.split('.', 2).join('.'));
  if (releases[0] !== releases[1])
    return nothing(
      `the base was counted by QEMU ${was?.qemu}, and the current side by ${is?.qemu}, so the code was not compared. Count both with one`,
    );
  const code = codeChanges(before.profile?.code, after.profile?.code);
  const changes = pdChanges(before, after);
  const pairs = after.windows.flatMap((window): WindowPair[] => {
    const earlier = counterpart(before, window);
    return earlier === undefined ? [] : [{ was: { counts: before, window: earlier }, is: { counts: after, window } }];
  });
  const idle = judgeIdle(before.idlePct, after.idlePct, thresholds.idle_pct ?? 0);
  const logged = before.profile !== undefined && after.profile !== undefined;
  return {
    differences: [
      ...pairs.map((pair) => judgePath(pair, thresholds.instructions ?? 0)),
      ...pairs.flatMap((pair) => judgeBarriers(pair, thresholds.barriers ?? 0)),
      ...idle,
    ],
    facts: [
      ...inexact("the base's", before, base),
      ...inexact('the current', after, current),
      ...lacking(before, after),
      ...lacking(after, before),
      ...(logged || methodOf(current) === 'counters'
        ? []
        : [untested('a side lacks functions.csv or operations.csv, so barriers were not compared')]),
      ...(code?.ran.length === 0 && code.unreached.length > 0
        ? [untested(`none of the changed code ran: no traffic reached the change in ${someOf(code.unreached)}`)]
        : []),
    ],
    counts: {
      changes,
      code,
      traffic: is?.traffic,
      pictured: picturedOf(after.windows),
      functions: logged ? functionChanges(before, after) : undefined,
      operations: logged ? operationChanges(before, after) : undefined,
      idle: idle.some(({ verdict }) => verdict !== 'unchanged') ? idleChanges(before, after) : undefined,
    },
  };
}

function inexact(whose: string, counts: Counts, { manifest }: Results): Fact[] {
  const why = whyScattered(counts, manifest?.spec.inventory);
  return why === null ? [] : [untested(`${whose} counts are not exact: ${why}`)];
}

/** Counts that were stored without fingerprints were never sent a stream. */
function lacking({ windows }: Counts, other: Counts): Fact[] {
  return windows
    .filter(
      (window) => counterpart(other, window) === undefined && !(isStream(window) && other.profile?.code === undefined),
    )
    .map(({ name }) => untested(`only one side has a count of ${name}`));
}

/** A window that scatters must be clear in every boot. */
function judgePath({ was, is }: WindowPair, threshold: number): Difference {
  const { transport, name } = is.window;
  const path = [...new Set([...was.counts.pathOf(transport), ...is.counts.pathOf(transport)])];
  const before = was.counts.wholePath(was.window, path);
  const after = is.counts.wholePath(is.window, path);
  const found = differenceOf(
    name,
    'instructions',
    was.counts.typicalPath(was.window, path),
    is.counts.typicalPath(is.window, path),
    threshold,
  );
  if (found.verdict === 'unchanged' || !(was.counts.scatters(was.window) || is.counts.scatters(is.window)))
    return found;
  const worse = found.verdict === 'regression';
  const nearest = worse
    ? differenceOf('', 'instructions', max(before), min(after), threshold)
    : differenceOf('', 'instructions', min(before), max(after), threshold);
  return nearest.verdict === found.verdict ? found : { ...found, verdict: 'noise', undecided: worse };
}

function judgeBarriers({ was, is }: WindowPair, threshold: number): Difference[] {
  if (was.counts.profile === undefined || is.counts.profile === undefined) return [];
  if (was.counts.scatters(was.window) || is.counts.scatters(is.window)) return [];
  const before = barriersFor(was.counts.profile, was.window);
  const after = barriersFor(is.counts.profile, is.window);
  return [differenceOf(is.window.name, 'barriers', toPlaces(before, 1), toPlaces(after, 1), threshold)];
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
  const verdict = verdictOf(Math.abs(change ?? Infinity) > threshold, true, current > base);
  const place = { point, variant: 'default', series: 'default', load: null, client: TOTAL };
  return { ...place, metric, base, current, change, threshold, p: null, verdict, undecided: false };
}
