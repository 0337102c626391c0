import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { InputError, locate, type Origin, Problems } from '../io/errors.js';
import { packagePath } from '../io/package.js';
import { readText } from '../io/read.js';
import { suggest } from '../io/suggest.js';
import type { Platform } from '../sim/platform.js';
import type { Envelope } from './envelope.js';
import { asGiven, type FindFile, relativeTo } from './files.js';
import { LIMITS, PLATFORM_FORMAT } from './limits.js';
import {
  type NicChoices,
  nicChoices,
  type Parameter,
  PARAMETERS,
  type Section,
  tidy,
  valueOf,
  withValues,
} from './parameters.js';
import { readSchema, validate } from './validate.js';
import { type Node, parseYaml } from './yaml.js';
import {
  type Provenance,
  type FitRecord,
  GIVEN,
  readProvenance,
  NOT_USED,
  DEFAULT,
  readFitRecord,
} from './provenance.js';

export const DEFAULT_PLATFORM = 'imx8mm';

/** Mean relative errors, in percent. */
export type KnownError = Readonly<Record<'throughput' | 'cpu' | 'rtt', number>>;

/** For a platform that does not record its own: about the worst of the built-in ones. */
export const USUAL_ERROR: KnownError = { throughput: 1.5, cpu: 5, rtt: 12 };

/** A state in which a board is often found, besides the one that its file gives. */
export interface OtherState {
  readonly description: string;
  readonly nic: Partial<NicChoices>;
}

/** A platform with what its file says about it. */
export interface PlatformFile {
  readonly description: string;
  readonly platform: Platform;
  /** Where each parameter's value came from, by its path. */
  readonly origins: ReadonlyMap<string, Provenance>;
  readonly fittedTo: readonly FitRecord[];
  readonly fittedOn: Envelope;
  /** No measurements stand behind it, so nothing is known of its error. */
  readonly estimate: boolean;
  readonly oftenIn?: OtherState;
  readonly errorPct: KnownError;
  /** The same on runs that it was not fitted to, where it has some. */
  readonly unfittedErrorPct?: KnownError;
  /** What a `dmb` barrier costs, where that is known. Only the estimate from instruction counts uses it. */
  readonly dmbCycles?: Readonly<Record<'likely' | 'least' | 'most', number>>;
}

/** The error to expect of a prediction: runs that were not fitted are the better guide, unless they were easier. Null for an estimate. */
export function expectedError(file: PlatformFile): KnownError | null {
  if (file.estimate) return null;
  const { errorPct: fitted, unfittedErrorPct: unfitted = fitted } = file;
  const worse = (quantity: keyof KnownError): number => Math.max(fitted[quantity], unfitted[quantity]);
  return { throughput: worse('throughput'), cpu: worse('cpu'), rtt: worse('rtt') };
}

type Sourced = number | { value: number; origin?: string };
type PlatformContent = Partial<Record<Section, Record<string, Sourced | undefined>>> & {
  description?: string;
  extends?: string;
  clock_mhz?: number;
  cores?: number;
  dmb_cycles?: PlatformFile['dmbCycles'];
  often_in?: OtherState;
  estimate?: boolean;
  fitted_to?: string[];
  fitted_on?: Envelope;
  error_pct?: Partial<KnownError>;
  unfitted_error_pct?: Partial<KnownError>;
  nic?: Partial<NicChoices>;
};

/** A platform file's content, and the line of its `extends`. */
interface Parsed {
  readonly content: PlatformContent;
  readonly line?: number;
}

/** By the file's text. Parsing a platform takes longer than parsing a spec, and most specs name the same one. */
const PARSED = new Map<string, Parsed>();

export function builtInPlatforms(): string[] {
  return readdirSync(packagePath('platforms')).map((file) => file.replace(/\.yaml$/, ''));
}

/** Refuses a file from a later release before its unknown keys can be taken for mistakes. */
export function checkFormat(root: Node, newest: number): void {
  const format = root.kind === 'map' ? root.entries.find(({ key }) => key === 'format')?.value : undefined;
  if (format?.kind !== 'scalar' || !(Number(format.text) > newest)) return;
  throw new InputError(
    locate(format.origin, `format ${format.text} is newer than this release reads (${newest}). Upgrade sddf-bench.`),
  );
}

/** Loads a built-in platform or a file, named at `origin`. */
export function loadPlatform(
  name: string,
  origin: Origin,
  findFile: FindFile = asGiven,
  chain: readonly string[] = [],
): PlatformFile {
  const builtIn = builtInPlatforms().find((each) => each === name.toLowerCase());
  const file = builtIn === undefined ? findFile(relativeTo(origin, name)) : packagePath('platforms', `${builtIn}.yaml`);
  if (!existsSync(file)) {
    throw new InputError(
      locate(origin, `platform "${name}" is neither built in nor a file. ${suggest(name, builtInPlatforms())}`),
    );
  }
  if (chain.includes(realpathSync(file)))
    throw new InputError(locate(origin, `extends: "${name}" makes a loop. Remove one link.`));

  const problems = new Problems();
  const text = readText(file, LIMITS.fileMib);
  const { content, line } = PARSED.get(text) ?? parsePlatform(text, file, problems);
  PARSED.set(text, { content, line });
  const base =
    content.extends === undefined
      ? undefined
      : loadPlatform(content.extends, { file, line }, findFile, [...chain, realpathSync(file)]);

  const need = (path: string, value: number | undefined): number => {
    if (value === undefined)
      problems.error({ file }, `${path} is missing. Add it, or add "extends: ${DEFAULT_PLATFORM}".`);
    return value ?? 0;
  };
  const origins = new Map(base?.origins);
  const values = new Map<Parameter, number>();
  for (const parameter of PARAMETERS) {
    const given = content[parameter.section]?.[parameter.key];
    const { value, origin: text } = typeof given === 'object' ? given : { value: given };
    if (value !== undefined) origins.set(parameter.path, text === undefined ? GIVEN : readProvenance(text));
    else if (base === undefined) origins.set(parameter.path, parameter.fallback === 0 ? NOT_USED : DEFAULT);
    const inherited = base === undefined ? parameter.fallback : valueOf(base.platform, parameter);
    values.set(parameter, tidy(parameter, need(parameter.path, value ?? inherited)));
  }
  const nic = nicChoices((key) => content.nic?.[key] ?? base?.platform.nic[key]);
  const clockMhz = need('clock_mhz', content.clock_mhz ?? base?.platform.clockMhz);
  const cores = need('cores', content.cores ?? base?.platform.cores);
  problems.throwIfAny();
  const platform = withValues({ clockMhz, cores, nic } as Platform, [...values]);
  // A file that does not say what it was fitted on is taken to describe its own board, under UDP.
  const own = { link_mbps: [platform.nic.linkMbps], clock_mhz: [clockMhz], transport: ['udp'] };
  const fittedOn = content.fitted_on ?? base?.fittedOn ?? own;
  const { description = '' } = content;
  const fittedTo = (content.fitted_to ?? []).map(readFitRecord);
  const errorPct = { ...USUAL_ERROR, ...content.error_pct };
  const unfittedErrorPct = content.unfitted_error_pct && { ...errorPct, ...content.unfitted_error_pct };
  const dmbCycles = content.dmb_cycles ?? base?.dmbCycles;
  // A file that was fitted to runs has left its base's estimate behind.
  const estimate = content.estimate ?? (fittedTo.length === 0 && base?.estimate === true);
  const state = content.often_in ?? base?.oftenIn;
  const isInIt = Object.entries(state?.nic ?? {}).every(([key, value]) => nic[key as keyof NicChoices] === value);
  const oftenIn = isInIt ? undefined : state;
  return {
    description,
    platform,
    origins,
    fittedTo,
    fittedOn,
    estimate,
    oftenIn,
    errorPct,
    unfittedErrorPct,
    dmbCycles,
  };
}

function parsePlatform(text: string, file: string, problems: Problems): Parsed {
  const root = parseYaml(text, file, problems);
  checkFormat(root, PLATFORM_FORMAT);
  const content = validate(root, readSchema('platform'), '', problems) as PlatformContent;
  problems.throwIfAny();
  return {
    content,
    line: root.kind === 'map' ? root.entries.find(({ key }) => key === 'extends')?.origin.line : undefined,
  };
}

/** The text of a platform file that stands on its own. */
export function formatPlatform(file: PlatformFile): string {
  const { description, platform, origins, fittedTo, fittedOn, errorPct, unfittedErrorPct } = file;
  const lines = [`format: ${PLATFORM_FORMAT}`, `description: ${JSON.stringify(description)}`];
  lines.push(`clock_mhz: ${platform.clockMhz}`, `cores: ${platform.cores}`);
  PARAMETERS.forEach((parameter, i) => {
    if (parameter.section !== PARAMETERS[i - 1]?.section) lines.push('', `${parameter.section}:`);
    if (i === 0)
      for (const [name, choice] of Object.entries(nicChoices((key) => platform.nic[key])))
        lines.push(`  ${name}: ${choice}`);
    const { key, unit, path } = parameter;
    const fields = `value: ${valueOf(platform, parameter)}, unit: ${unit === '%' ? '"%"' : unit}, origin: ${JSON.stringify(origins.get(path)?.text)}`;
    lines.push(`  # ${parameter.description}`, `  ${key}: { ${fields} }`);
  });
  if (file.dmbCycles) lines.push('', `dmb_cycles: ${JSON.stringify(file.dmbCycles)}`);
  if (file.oftenIn) lines.push('', `often_in: ${JSON.stringify(file.oftenIn)}`);
  lines.push('', 'fitted_on:', ...Object.entries(fittedOn).map(([name, facts]) => `  ${name}: [${facts.join(', ')}]`));
  for (const [key, errors] of Object.entries({ error_pct: errorPct, unfitted_error_pct: unfittedErrorPct }))
    if (errors)
      lines.push('', `${key}:`, ...Object.entries(errors).map(([name, pct]) => `  ${name}: ${pct.toFixed(1)}`));
  if (fittedTo.length > 0) lines.push('', 'fitted_to:', ...fittedTo.map(({ text }) => `  - ${JSON.stringify(text)}`));
  return `${lines.join('\n')}\n`;
}
