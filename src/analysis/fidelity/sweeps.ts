import { InputError, type Notify } from '../../io/errors.js';
import { LOAD, PACKET_BYTES, TRANSPORT } from '../../results/metrics.js';
import type { Results } from '../../results/store.js';
import { groupBy } from '../../results/table.js';
import { hasTraffic } from '../../sim/config.js';
import { coresUsed } from '../../spec/components.js';
import type { MeasuredSource } from '../../spec/schema.js';
import type { Spec } from '../../spec/spec.js';
import { measuredRuns, runFor, runSweeps } from './board-runs.js';
import { isPlotted, openMeasured, sourcesOf } from './readings.js';
import type { HardwareSweep } from './targets.js';

/** Tells the parts of a file apart, where ranges of its loads go to different variants. */
function rangeOf(
  { from_mbps: from, to_mbps: to }: MeasuredSource,
  uses: readonly { source: MeasuredSource }[],
): string {
  if (uses.every(({ source }) => source.from_mbps === from && source.to_mbps === to)) return '';
  return (from === undefined ? '' : ` from ${from}`) + (to === undefined ? '' : ` to ${to}`);
}

/** The sweeps in a folder: the specs' board runs, and the files that they name, each once although several may name it. */
export function findSweeps(specs: readonly Spec[], folder: string, notify: Notify): HardwareSweep[] {
  const read = openMeasured(folder, notify);
  const runs = measuredRuns(folder);
  const runOf = (spec: Spec): Results | undefined => runFor(runs, spec.name, specs.length === 1);
  const ofRuns = specs.flatMap((spec) => {
    const run = runOf(spec);
    return run === undefined ? [] : runSweeps(run, spec, notify);
  });
  const named = specs
    .filter((spec) => runOf(spec) === undefined)
    .flatMap((spec) =>
      sourcesOf(spec.extras.measured).flatMap(({ variant, source }) => {
        const base = spec.cases.find((each) => each.variant === variant);
        return base === undefined ? [] : [{ spec, base, source }];
      }),
    );
  const distinct = groupBy(named, ({ source, base }) =>
    JSON.stringify([source.file, source.figure, source.series, source.from_mbps, source.to_mbps, base.point.platform]),
  );

  const sweeps = [...distinct.values()].map(([{ spec, base, source }]): HardwareSweep => {
    const { system, platform } = base.point;
    const xPath = source.x ?? LOAD;
    const samples = read(source, {
      clients: system.clients.filter(hasTraffic).map(({ name }) => name),
      cores: coresUsed(system),
      clockMhz: platform.clockMhz,
    });
    const targets = samples.map(({ x, packetBytes, transport, observations }) => {
      // Starting from the case at this x, where there is one, brings along any axis that moves with it.
      const nearest = spec.cases.find(({ variant, swept }) => variant === base.variant && swept[xPath] === x) ?? base;
      const changes = {
        ...(x === null ? {} : { [xPath]: x }),
        ...(packetBytes === null ? {} : { [PACKET_BYTES]: packetBytes }),
        ...(transport === null ? {} : { [TRANSPORT]: transport }),
      };
      return { x, point: spec.vary(nearest, changes).point, observations };
    });
    const plotted = isPlotted(source);
    const name = plotted
      ? `${source.figure ?? ''} ${source.series ?? ''}`.replace('{core}', 'N')
      : source.file.replace('{client}', 'X').replace(/\.\w+$/, '') +
        rangeOf(
          source,
          named.filter((each) => each.source.file === source.file),
        );
    return { name, spec, base, use: source.use ?? 'fit', plotted, targets };
  });
  const found = [...ofRuns, ...sweeps].filter(({ targets }) => targets.length > 0);
  if (found.length > 0) return found;
  if (runs.length > 0)
    throw new InputError(`${folder}: no run here measured a point of these specs. Name the spec that the board ran.`);
  const remedy = named.length === 0 ? 'Name them in the spec, as "measured: {default: FILE}".' : 'Check --measured.';
  throw new InputError(`${folder}: it holds no hardware file that the specs name. ${remedy}`);
}
