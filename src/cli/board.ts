import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { departuresOf } from '../analysis/fidelity/departures.js';
import { Journal } from '../board/journal.js';
import { type Lab, readLab } from '../board/lab/lab.js';
import { recordOf, withoutHosts } from '../board/lab/record.js';
import { type Plan, planFor } from '../board/plan.js';
import { knowsImages, Session, type Sweep } from '../board/session.js';
import { mapAll } from '../io/errors.js';
import { checkoutOf } from '../io/git.js';
import type { QuotingError } from '../io/log.js';
import { plural } from '../io/text.js';
import { holdsMeasurement, setAside } from '../results/folders.js';
import { newManifest, type Results, writeResults } from '../results/store.js';
import { describeCase, resolvedSpec } from '../run/experiment.js';
import { tabulate } from '../run/tabulate.js';
import type { Case, Spec } from '../spec/spec.js';
import { interruptible, onInterrupt } from './interrupt.js';
import { notify } from './terminal.js';

export interface BoardRun {
  readonly labFile: string;
  readonly abortBusy: boolean;
  readonly folderOf: (spec: Spec) => string;
  /** What the model expects, to hold the board's figures against. */
  readonly simulate: () => Promise<Results[]>;
}

/** Reads a lab file, and plans each spec's boots on it. Touches nothing. */
export function planRun(specs: readonly Spec[], labFile: string): { lab: Lab; plans: Plan[] } {
  const lab = readLab(labFile);
  const plans = mapAll(specs, (spec) => planFor(spec, lab));
  for (const warning of [lab, ...plans].flatMap(({ warnings }) => warnings)) notify(`warning: ${warning}`);
  return { lab, plans };
}

/** Measures specs on a board, and writes their results. */
export async function runOnBoard(
  specs: readonly Spec[],
  run: BoardRun,
): Promise<{ all: Results[]; failures: string[]; released: boolean }> {
  const { lab, plans } = planRun(specs, run.labFile);
  const sweeps = plans.map((plan) => resume(plan, new Journal(run.folderOf(plan.spec), plan.spec, lab, notify)));
  onInterrupt('Finished points are kept: run the same command again to continue.');
  const released = await interruptible(async (signal) => {
    const session = new Session(sweeps, { lab, abortBusy: run.abortBusy, notify, signal });
    await session.run();
    return session.unreleased === null;
  });
  const simulated = await run.simulate();
  const all = await Promise.all(sweeps.map((sweep, i) => resultsOf(sweep, simulated[i], lab)));
  for (const [i, { spec, kept, journal }] of sweeps.entries()) {
    const folder = run.folderOf(spec);
    if (kept.size === 0 && existsSync(join(folder, 'raw'))) {
      notify(`Nothing was measured, so ${folder} keeps the run before. This one's logs are in ${journal.folder}.`);
      continue;
    }
    if (holdsMeasurement(folder)) setAside(folder, notify, [basename(journal.folder)]);
    await writeResults(folder, all[i], spec.file);
    journal.finish();
  }
  const failures = sweeps.flatMap(({ spec, failures }) =>
    [...failures].map(([each, why]) => `${spec.name}: ${describeCase(spec, each)}: ${why.message}`),
  );
  return { all, failures, released };
}

function resume(plan: Plan, journal: Journal): Sweep {
  const kept = new Map(
    plan.boots.flatMap((boot) =>
      boot.cases.flatMap((each) => {
        const found = journal.find(boot, each);
        return found === undefined ? [] : [[each, found] as const];
      }),
    ),
  );
  const sweep = { ...plan, journal, kept, failures: new Map<Case, QuotingError>() };
  if (kept.size === 0) return sweep;
  notify(
    `Continuing an interrupted run, with ${plural(kept.size, 'point')} kept. To start afresh, delete ${journal.folder}.`,
  );
  if (!knowsImages(sweep))
    notify(
      'warning: nothing tells whether the image is still the one that they were measured on. List it under "images" in the lab file.',
    );
  return sweep;
}

async function resultsOf({ spec, boots, kept, failures }: Sweep, simulated: Results, lab: Lab): Promise<Results> {
  const tables = tabulate(spec, 'measured', (i) => kept.get(spec.cases[i])?.rows);
  const failed = [...failures].map(([each, why]) => `${describeCase(spec, each)}: ${withoutHosts(why.reason, lab)}`);
  const manifest = newManifest(await checkoutOf('.'), 'measured', resolvedSpec(spec), failed);
  const departures = departuresOf(simulated, tables.results.rows);
  const images = boots.map(({ cases }) => cases.map((each) => kept.get(each)?.images).find(Boolean) ?? {});
  return { name: spec.name, manifest: { ...manifest, board: { departures, lab: recordOf(lab, images) } }, tables };
}
