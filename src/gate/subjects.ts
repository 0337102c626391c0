// What each of the gate's files comes to: two specs to hold against each other, or the reason why there are not two.
import { existsSync } from 'node:fs';
import { basename, join, normalize, parse } from 'node:path';
import type { ExperimentComparison } from '../analysis/compare/compare.js';
import type { Count } from '../count/count.js';
import { InputError, mapAll } from '../io/errors.js';
import { isFolder } from '../io/files.js';
import { groupBy } from '../results/table.js';
import { isSystemFile } from '../spec/document.js';
import { specsIn } from '../spec/find.js';
import { realDefects } from '../spec/microkit/defects.js';
import { UnmodelledError } from '../spec/microkit/description.js';
import { loadSpec, Spec, type SpecOptions } from '../spec/spec.js';
import type { Side } from './sides.js';
import { loadables, withEveryLoad } from './systems.js';

export interface Subject {
  /** As the user gave it. */
  readonly file: string;
  readonly name: string;
  readonly base?: Spec;
  readonly current?: Spec;
  /** Its image's counts: the base's, and the change's. */
  readonly counts?: readonly (Count | undefined)[];
  /** What is known before anything is simulated. */
  readonly found: Partial<Pick<ExperimentComparison, 'defects' | 'notJudged'>>;
}

type Sides = readonly [Side, Side];

export function openSubjects(
  given: readonly string[],
  sides: Sides,
  options: readonly SpecOptions[],
  built: boolean,
): Subject[] {
  const files = [...new Set(given.flatMap((file) => expand(file, sides)))];
  const stems = groupBy(files, (file) => parse(file).name);
  return mapAll(files, (file) => {
    const name = stems.get(parse(file).name)?.length === 1 ? parse(file).name : file;
    return { file, name, ...open(file, sides, options, built) };
  });
}

/** A folder stands for the specs that it holds on either side. */
function expand(given: string, sides: Sides): string[] {
  const specs = sides
    .map(({ pathOf }) => pathOf(given))
    .filter(isFolder)
    .flatMap(specsIn);
  return specs.length === 0 ? [normalize(given)] : specs.map((file) => join(given, basename(file))).sort();
}

function open(
  file: string,
  sides: Sides,
  options: readonly SpecOptions[],
  built: boolean,
): Omit<Subject, 'file' | 'name'> {
  const [base, current] = sides.map((side, i) => read(side, file, options[i]));
  const unbuilt = built ? '' : ' If a build writes it, give --build';
  if (base === undefined && current === undefined)
    throw new InputError(
      `${file}: neither the base nor the change has this file${built ? ', even after the build' : ''}. Check the path.${unbuilt && `${unbuilt}.`}`,
    );
  if (current === undefined)
    return { found: { defects: [`${file} is gone. If that is meant, take it out of the gate's files`] } };
  const reason = (error: InputError): string => error.message.replace(/\.$/, '');
  if (current instanceof InputError) {
    if (!(base instanceof Spec) || !isSystemFile(file)) throw current;
    return {
      found: current instanceof UnmodelledError ? { notJudged: [reason(current)] } : { defects: [reason(current)] },
    };
  }
  if (base instanceof Spec) return isSystemFile(file) ? pairSystems(base, current) : { base, current, found: {} };
  const why =
    base === undefined
      ? `${file} is new, so there is nothing to hold it against${unbuilt && `.${unbuilt}`}`
      : `the base's ${file} cannot be read (${reason(base)})`;
  const { defects = [], description } = current.microkit ?? {};
  return {
    current: isSystemFile(file) ? withEveryLoad(current, loadables(current)) : current,
    found: { notJudged: [why], defects: realDefects(defects, description?.items ?? []).map(({ text }) => text) },
  };
}

function read({ pathOf, tidy }: Side, file: string, options: SpecOptions): Spec | InputError | undefined {
  if (!existsSync(pathOf(file))) return undefined;
  try {
    return loadSpec(pathOf(file), options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    error.message = tidy(error.message);
    return error;
  }
}

function pairSystems(base: Spec, current: Spec): Omit<Subject, 'file' | 'name'> {
  const names = new Set(loadables(current).map(({ name }) => name));
  const shared = loadables(base).filter(({ name }) => names.has(name));
  const gone = loadables(base).filter(({ name }) => !names.has(name));
  return {
    base: withEveryLoad(base, shared, shared),
    current: withEveryLoad(current, shared),
    found: { defects: gone.map(({ name }) => `the client ${name} has vanished, or can no longer receive`) },
  };
}
