import { type Origin, type Problems } from '../../io/errors.js';
import { suggest } from '../../io/suggest.js';
import { type Assignment, OTHERS } from '../assignments.js';
import type { Document } from '../document.js';
import type { FindFile } from '../files.js';
import { defectsOf } from './defects.js';
import { nameOf } from './paths.js';
import { loadMicrokit, type MicrokitSystem } from './system.js';

/** The Microkit file that a spec names, with a warning for each of its defects. */
export function openMicrokit(
  document: Document,
  overrides: readonly Assignment[],
  problems: Problems,
  findFile: FindFile,
): MicrokitSystem | null {
  const { microkit } = document;
  if (microkit === undefined) return null;
  if (microkit.file === undefined)
    problems.error(microkit.origin, 'microkit: "file" is missing. Name the .system file.');
  problems.throwIfAny();
  const given = [document, ...document.variants.values()].flatMap(({ assignments, axes }) => [
    ...assignments,
    ...axes.flatMap(({ steps }) => steps.flatMap((step) => step.assignments)),
  ]);
  const others = new Map(
    [...given, ...overrides]
      .filter(({ path }) => path.startsWith(`${OTHERS}.`))
      .map(({ path, origin }) => [path.split('.')[2], origin]),
  );
  const options = { ...microkit, core_config: microkit.core_config && findFile(microkit.core_config) };
  const system = loadMicrokit(findFile(microkit.file ?? ''), options, microkit.origin, new Set(others.keys()));
  for (const [name, origin] of others) checkNeighbourName(name, system, origin, problems);
  for (const { origin, text } of defectsOf(system)) problems.warn(origin, `${text}.`);
  return system;
}

/** A neighbour that is not one of the file's spare PDs is probably a slip. */
function checkNeighbourName(
  name: string,
  { pds, description }: MicrokitSystem,
  origin: Origin,
  problems: Problems,
): void {
  if (pds.has(`${OTHERS}.${name}`)) return;
  const spare = description.pds.filter((pd) => ![...pds.values()].includes(pd)).map(nameOf);
  if (description.pds.some((pd) => nameOf(pd) === name))
    problems.error(
      origin,
      `${OTHERS}.${name}: packets pass through ${name}, so it is simulated already. Name another PD.`,
    );
  else
    problems.warn(
      origin,
      `this adds a PD "${name}" that the Microkit file does not have. ${suggest(name, spare)}`.trimEnd(),
    );
}
