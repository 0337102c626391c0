import { type Origin, Problems } from '../io/errors.js';
import { plural } from '../io/text.js';
import { groupBy } from '../results/table.js';
import { MOST_CONNECTIONS } from '../spec/limits.js';
import type { Case, Spec } from '../spec/spec.js';
import { type BuildFiles, buildFiles } from './lab/build.js';
import type { Lab } from './lab/lab.js';
import { type Load, loadsOf, samplingS, SEQUENCE_BYTES } from './load/load.js';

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

const TRAFFIC_SETTING =
  /^(traffic\b|repeats$|seed$)|^system\.clients\.[^.]+\.(app|load_mbps|packet_bytes|transport|arrivals|burst_packets|generators)$/;

/** Groups a spec's cases by system. Throws where the lab cannot do what the spec asks. */
export function planFor(spec: Spec, lab: Lab): Plan {
  const problems = new Problems();
  const varied = variedSettings(spec);
  const all = spec.cases.map((each) => ({ each, files: buildFiles(spec, each) }));
  const boots = [...groupBy(all, ({ files }) => JSON.stringify(files)).values()].map((same): Boot => {
    const cases = same.map(({ each }) => each);
    const settings = spec.settingsOf(cases[0]);
    const own = [...varied.keys()].filter((path) => settings.originOf(path) !== undefined);
    return {
      files: same[0].files,
      settings: Object.fromEntries(own.map((path) => [path, JSON.stringify(settings.get(path, null))])),
      cases,
      likelyS: cases.reduce(
        (sum, { point }) => sum + likelyPointS(loadsOf(point, lab), lab),
        lab.commands.boot === undefined ? 0 : USUAL_BOOT_S,
      ),
    };
  });
  for (const [path, origin] of varied) {
    const why = whyFixed(path, spec, lab);
    if (why !== null && (boots.length > 1 || !path.startsWith('system')))
      problems.error(origin, `${path} varies, and this lab cannot change it: ${why}`);
  }
  for (const each of spec.cases) checkTraffic(spec, each, lab, problems);
  problems.throwIfAny();
  return { spec, boots, warnings: [...problems.warnings] };
}

export function likelyPointS(loads: readonly Load[], { warmupS, cooldownS, generators }: Lab): number {
  return warmupS + samplingS(...loads) + cooldownS + (generators === 'builtin' ? 0 : DAEMON_SETUP_S);
}

/** The settings, other than traffic, that are not the same in every case. */
function variedSettings(spec: Spec): Map<string, Origin> {
  const all = spec.cases.map((each) => spec.settingsOf(each));
  const given = all.flatMap((settings) => [...settings.inForce]).filter(({ inherited }) => inherited !== true);
  const paths = new Set(given.flatMap(({ path }) => all[0].clients.map((name) => path.replace('*', () => name))));
  const differing = [...paths].filter(
    (path) => new Set(all.map((settings) => JSON.stringify(settings.get(path, null)))).size > 1,
  );
  const leaves = differing.filter((path) => !differing.some((other) => other.startsWith(`${path}.`)));
  return new Map(
    leaves
      .filter((path) => !TRAFFIC_SETTING.test(path) && !path.startsWith('traffic'))
      .map((path) => [path, all.map((settings) => settings.originOf(path)).find(Boolean) ?? { file: spec.file }]),
  );
}

/** Null where the lab can change a setting. */
function whyFixed(path: string, { microkit }: Spec, { file, commands: { build } }: Lab): string | null {
  if (!path.startsWith('system')) return 'it describes the simulated board. Hold it at one value.';
  if (build === undefined) return `${file} has no "build". Add one, or hold the setting at one value.`;
  // A command that names no variable may read any of them. One that names the Microkit file alone gets no more.
  if (build.includes('SDDF_BENCH_CONFIG') || !/SDDF_BENCH_(SYSTEM|CORES)/.test(build)) return null;
  const component = /^(.*)\.(priority|budget_us|period_us|core)$/.exec(path)?.[1];
  if (microkit?.pds.has(component ?? '') === true) return null;
  const reason = microkit === null ? 'the spec has no "microkit"' : 'only scheduling is patched into that';
  return `its "build" is given the Microkit file, and ${reason}. Give it "$SDDF_BENCH_CONFIG" too, or hold the setting at one value.`;
}

function checkTraffic(spec: Spec, base: Case, lab: Lab, problems: Problems): void {
  const settings = spec.settingsOf(base);
  const { point } = base;
  const loads = loadsOf(point, lab);
  const here = { file: spec.file };
  if (loads.length === 0)
    problems.error(here, 'every client is idle, so there is nothing to measure. Give one a load.');
  if (point.broadcastPps > 0) {
    const origin = settings.originOf('traffic.broadcast_pps') ?? here;
    problems.error(origin, 'traffic.broadcast_pps: no generator sends broadcasts to a board. Remove it.');
  }
  for (const { name, group, app, arrivals, packetBytes, transport, generators } of loads) {
    const pathOf = (key: string): string =>
      [`system.clients.${group}.${key}`].find((path) => settings.originOf(path)) ?? `traffic.${key}`;
    const refuse = (key: string, message: string): void =>
      problems.error(settings.originOf(pathOf(key)) ?? here, `${pathOf(key)}: ${message}`);
    if (app !== 'echo') refuse('app', `a board run measures echoes, and ${name} is ${app}. Use echo or idle.`);
    if (arrivals !== 'paced' && lab.generators !== 'builtin')
      refuse('arrivals', `ipbench cannot send ${arrivals}. Use paced, or "generators: builtin" in ${lab.file}.`);
    if (packetBytes < SEQUENCE_BYTES)
      refuse('packet_bytes', `${packetBytes} leaves no room for a sequence number. Use at least ${SEQUENCE_BYTES}.`);
    if (transport === 'tcp' && generators > MOST_CONNECTIONS)
      refuse('generators', `sDDF's TCP echo takes ${MOST_CONNECTIONS} connections, not ${generators}. Use fewer.`);
    const wanted = point.system.clients.find((client) => client.name === name)?.generators ?? generators;
    if (generators === 0) {
      const message = `generators: ${loads.length} clients have a load, and each needs a daemon of its own. List more, or write "builtin".`;
      problems.error({ file: lab.file }, message);
    } else if (generators < wanted && settings.originOf(pathOf('generators')) !== undefined)
      refuse('generators', `${lab.file} has ${plural(generators, 'daemon')} for ${name}, not ${wanted}. Use fewer.`);
  }
  const named = lab.address instanceof Map ? lab.address.size : 1;
  if (lab.commands.boot === undefined && named < loads.length) {
    const message = `address: ${loads.length} clients have a load, and each has an address of its own. Give them by name, as {${loads[0].name}: HOST, …}.`;
    problems.error({ file: lab.file }, message);
  }
  if (lab.commands.build === undefined && spec.microkit !== null && changesScheduling(spec, base))
    problems.warn(
      { file: lab.file },
      `there is no "build", so the spec's changes to the Microkit file reach no board.`,
    );
}

function changesScheduling(spec: Spec, base: Case): boolean {
  return buildFiles(spec, base).SDDF_BENCH_SYSTEM.content !== spec.microkit?.description.text;
}
