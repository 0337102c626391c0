// Whether a lab can build what a spec describes. Results must never carry the name of a system that was not built.
import type { Origin, Problems } from '../../io/errors.js';
import { schedulingOf } from '../../spec/microkit/patch.js';
import { type Case, type Spec } from '../../spec/spec.js';
import type { Lab } from '../lab/lab.js';
import { BUILD_INPUTS, type BuildInput } from '../lab/schema.js';

const TRAFFIC_SETTING =
  /^(traffic\b|repeats$|seed$)|^system\.clients\.[^.]+\.(app|load_mbps|packet_bytes|packet_mix|transport|arrivals|burst_packets|generators)$/;

const SCHEDULING = /^(.*)\.(priority|budget_us|period_us|core)$/;
/** A use of one of our variables, other than one that has a default. */
const VARIABLE = /\$\{?(SDDF_BENCH_[A-Z_]+\b)(?!:?[-=+])/g;

/** `firsts` has a case for each distinct system. */
export function checkSystems(
  spec: Spec,
  lab: Lab,
  varied: ReadonlyMap<string, Origin>,
  firsts: readonly Case[],
  problems: Problems,
): void {
  checkVariables(spec, lab, problems);
  for (const [path, origin] of varied) {
    const why = whyFixed(path, spec, lab);
    if (why !== null && (firsts.length > 1 || !path.startsWith('system')))
      problems.error(
        origin,
        `${path} varies, and this lab cannot change it: ${why}, or hold the setting at one value.`,
      );
  }
  for (const first of firsts) checkDepartures(spec, first, lab, varied, problems);
}

/** A command that names no variable may read any of them. */
function inputsOf({ buildReads, commands: { build } }: Lab): readonly BuildInput[] {
  if (build === undefined) return [];
  const named = BUILD_INPUTS.filter((input) => build.includes(variableOf(input)));
  return buildReads ?? (named.length === 0 ? BUILD_INPUTS : named);
}

function variableOf(input: BuildInput): string {
  return `SDDF_BENCH_${input.toUpperCase()}`;
}

function checkVariables({ microkit, cases, file }: Spec, lab: Lab, problems: Problems): void {
  const hasFile = microkit !== null && cases.every(({ point }) => point.system.stack === 'sddf');
  const given = BUILD_INPUTS.filter((input) => hasFile || input === 'config').map(variableOf);
  for (const [name, command = ''] of Object.entries<string | undefined>(lab.commands)) {
    const builds = name === 'build' || name === 'boot';
    const declared = name === 'build' ? (lab.buildReads ?? []).map(variableOf) : [];
    for (const variable of [...declared, ...Array.from(command.matchAll(VARIABLE), (found) => found[1])]) {
      const refuse = (why: string): void =>
        problems.error({ file: lab.file }, `${name}: it uses ${variable}, but ${why}.`);
      if (!BUILD_INPUTS.map(variableOf).includes(variable)) {
        const isSet = variable === 'SDDF_BENCH_RUN' || variable in process.env || command.includes(`${variable}=`);
        if (!isSet) refuse('nothing sets it. Check its name');
      } else if (!builds) refuse('only "build" and "boot" get it');
      else if (!given.includes(variable)) refuse(`${file} has no "microkit" file to make it from. Add one`);
    }
  }
}

/** Null where the lab can change a setting. */
function whyFixed(path: string, { microkit }: Spec, lab: Lab): string | null {
  if (!path.startsWith('system')) return 'it describes the simulated board. Remove it';
  if (lab.commands.build === undefined) return `${lab.file} has no "build". Add one`;
  const inputs = inputsOf(lab);
  const [, component = '', key = ''] = SCHEDULING.exec(path) ?? [];
  const patched = microkit?.pds.has(component) === true;
  if (
    inputs.includes('config') ||
    (patched && inputs.includes('system')) ||
    (patched && key === 'core' && inputs.includes('cores'))
  )
    return null;
  const needed = variableOf(patched ? 'system' : 'config');
  return `its "build" reads only ${inputs.map(variableOf).join(' and ') || 'its own files'}. Make it read ${needed} and list that in "build_reads"`;
}

/** Where one system departs from the Microkit file, in ways that are the same throughout the spec. */
function checkDepartures(
  spec: Spec,
  base: Case,
  lab: Lab,
  varied: ReadonlyMap<string, Origin>,
  problems: Problems,
): void {
  const { microkit } = spec;
  const { system } = base.point;
  if (microkit === null || system.stack !== 'sddf') return;
  const settings = spec.settingsOf(base);
  const wanted = schedulingOf(microkit, system);
  const inputs = inputsOf(lab);
  const idleCores = microkit.description.pds
    .filter(({ name, image }) => /idle/.test(name + image))
    .map(({ statedCore }) => statedCore);
  for (const [component, pd] of microkit.pds) {
    const { core, priority, budgetUs, periodUs } = wanted.get(pd) ?? pd;
    const origin = (path: string): Origin => settings.originOf(path) ?? { file: spec.file };
    const changed = {
      core: core !== pd.statedCore,
      priority: priority !== pd.priority,
      budget_us: budgetUs !== pd.budgetUs,
      period_us: periodUs !== pd.periodUs && periodUs !== budgetUs,
    };
    for (const [key, differs] of Object.entries(changed)) {
      const path = `${component}.${key}`;
      const why = differs && !varied.has(path) ? whyFixed(path, spec, lab) : null;
      if (why === null) continue;
      const message = `${path} is not as in the Microkit file, and that change reaches no board: ${why}.`;
      // The board may have been built so by hand, unless the lab says what its build reads.
      if (lab.buildReads === null) problems.warn(origin(path), message);
      else problems.error(origin(path), message);
    }
    const relinks = inputs.length === 1 && inputs[0] === 'system';
    if (changed.core && relinks && idleCores.length > 0 && !idleCores.includes(core))
      problems.error(
        origin(`${component}.core`),
        `${pd.name} would go to core ${core}, which has no idle PD, so its CPU would not be counted. Make "build" read SDDF_BENCH_CORES, which makes one.`,
      );
  }
}

/** The settings, other than traffic, that are not the same in every case. */
export function variedSettings(spec: Spec): Map<string, Origin> {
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
