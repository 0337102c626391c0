import { Problems, warningText } from '../io/errors.js';
import { sha256 } from '../io/hash.js';
import { groupBy } from '../results/table.js';
import type { Point } from '../sim/config.js';
import type { Case, Spec } from '../spec/spec.js';
import { checkSystems, variedSettings } from './checks/systems.js';
import { checkTraffic } from './checks/traffic.js';
import { type BuildFiles, buildFiles, configOf } from './lab/build.js';
import type { Lab } from './lab/lab.js';
import { type Load, loadsOf, samplingS } from './load/load.js';
import { COMMANDS_PER_POINT } from './target/utilisation.js';

/** One system, and the cases that are measured on it. */
export interface Boot {
  readonly files: BuildFiles;
  /** Its settings, of those that tell the boots apart. */
  readonly settings: Readonly<Record<string, string>>;
  readonly cases: readonly Case[];
  /** Less the time that `acquire` and `build` take, which cannot be known. */
  readonly likelyS: number;
}

export interface Plan {
  readonly spec: Spec;
  readonly boots: readonly Boot[];
  readonly warnings: readonly string[];
}

const USUAL_BOOT_S = 30;
/** An ipbench daemon may calibrate its clock for this long at every point. */
const DAEMON_SETUP_S = 10;

/** Groups a spec's cases by system. Throws where the lab cannot do what the spec asks. */
export function planFor(spec: Spec, lab: Lab): Plan {
  const problems = new Problems();
  const varied = variedSettings(spec);
  const boots = [...groupBy(spec.cases, (each) => sha256(configOf(spec, each))).values()].map((cases): Boot => {
    const settings = spec.settingsOf(cases[0]);
    const own = [...varied.keys()].filter((path) => settings.originOf(path) !== undefined);
    return {
      // Made when asked for: a long plan of a large file would otherwise hold a copy for each system.
      get files(): BuildFiles {
        return buildFiles(spec, cases[0]);
      },
      settings: Object.fromEntries(own.map((path) => [path, JSON.stringify(settings.get(path, null))])),
      cases,
      likelyS: cases.reduce(
        (sum, { point }) => sum + likelyPointS(loadsOf(point, lab), lab),
        lab.commands.boot === undefined
          ? 0
          : USUAL_BOOT_S * Math.max(1, Math.ceil(cases.length / pointsPerBoot(cases[0].point))),
      ),
    };
  });
  checkSystems(
    spec,
    lab,
    varied,
    boots.map(({ cases }) => cases[0]),
    problems,
  );
  for (const each of spec.cases) checkTraffic(spec, each, lab, problems);
  const starved = boots.find(({ cases }) => cases.length > pointsPerBoot(cases[0].point));
  if (starved !== undefined && lab.commands.boot === undefined) {
    const leak = `sDDF leaks Rx buffers at every point, and after ${pointsPerBoot(starved.cases[0].point)} points an eighth of them are gone`;
    problems.warn(
      { file: lab.file },
      `${leak}. There is no "boot" to get them back: add one, or run fewer points and reset the board between.`,
    );
  }
  problems.throwIfAny();
  return { spec, boots, warnings: problems.warnings.map(warningText) };
}

/** How many points one boot can take before an eighth of some client's Rx buffers may have leaked. */
export function pointsPerBoot({ system }: Point): number {
  if (system.stack !== 'sddf') return Infinity;
  const buffers = system.clients.map(({ hasCopier, queues }) =>
    hasCopier ? queues.clientRx : system.driver.queues.rxFree,
  );
  return Math.max(1, Math.ceil(Math.min(...buffers) / 8 / COMMANDS_PER_POINT) - 1);
}

export function likelyPointS(loads: readonly Load[], { warmupS, cooldownS, generators }: Lab): number {
  return warmupS + samplingS(...loads) + cooldownS + (generators === 'builtin' ? 0 : DAEMON_SETUP_S);
}
