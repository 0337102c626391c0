import { existsSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { InputError, type Notify } from '../../io/errors.js';
import { filesBelow, isFolder } from '../../io/files.js';
import { readHardwareText, readSweepFile } from '../../results/hardware/files.js';
import { cpuPctOf, type HardwareRow } from '../../results/hardware/ipbench.js';
import { readPlottedValues } from '../../results/hardware/plotted.js';
import { readSerialLog, shareOf } from '../../results/hardware/serial-log.js';
import { LOAD, TOTAL } from '../../results/metrics.js';
import { groupBy, meanOf } from '../../results/table.js';
import type { Point } from '../../sim/config.js';
import type { MeasuredSource } from '../../spec/schema.js';
import type { Case, Spec } from '../../spec/spec.js';
import { coresUsed } from '../../spec/system.js';

export type Quantity = 'throughput' | 'cpu' | 'rtt' | 'rttMean' | 'rttStddev' | 'core' | 'component';

/** One number from the hardware. */
export interface Observation {
  readonly quantity: Quantity;
  /** A client, `total`, a core's number or a component. */
  readonly of: string;
  readonly value: number;
}

/** A point that the hardware has run, and what was seen there. */
export interface Target {
  readonly x: number | null;
  readonly point: Point;
  readonly observations: readonly Observation[];
}

export interface HardwareSweep {
  readonly name: string;
  readonly spec: Spec;
  readonly base: Case;
  /** The path that the targets' `x` sets. */
  readonly xPath: string;
  readonly use: NonNullable<MeasuredSource['use']>;
  /** Read off a figure, not from ipbench's output. */
  readonly plotted: boolean;
  /** Tells the same data from other data, whichever spec names it. */
  readonly identity: string;
  readonly targets: readonly Target[];
}

type Reading = Observation & { readonly x: number | null; readonly packetBytes?: number | null };

/** A component is busy if it takes this share of its core. */
const BUSY_SHARE = 0.01;

/** The hardware sweeps that specs name and the folder holds. One that is missing is a notice. */
export function findSweeps(specs: readonly Spec[], folder: string, notify: Notify): HardwareSweep[] {
  if (!isFolder(folder)) throw new InputError(`--measured ${folder}: no such folder. Give the one that holds the hardware files.`);
  const below = filesBelow(folder, 3).sort((a, b) => a.split(sep).length - b.split(sep).length);
  const locate = (name: string): string[] => {
    const direct = join(folder, name);
    if (existsSync(direct)) return isFolder(direct) ? filesBelow(direct, 0) : [direct];
    const file = below.find((path) => path.endsWith(sep + name));
    const repeats = file === undefined ? below.filter((path) => path.endsWith(sep + join(name, basename(path)))) : [file];
    if (repeats.length === 0) notify(`${name} is not in ${folder}: going on without it.`);
    return repeats;
  };

  return specs.flatMap((spec) =>
    Object.entries(spec.extras.measured ?? {}).flatMap(([variant, given]) =>
      [given].flat().flatMap((each) => {
        const source = typeof each === 'string' ? { file: each } : each;
        const base = spec.cases.find((candidate) => candidate.variant === variant);
        const sweep = base && readSource(spec, base, source, locate, notify);
        return sweep === undefined || sweep.targets.length === 0 ? [] : [sweep];
      }),
    ),
  );
}

/** Each sweep once, although several specs may name it. */
export function distinctSweeps(sweeps: readonly HardwareSweep[]): HardwareSweep[] {
  return [...groupBy(sweeps, ({ identity }) => identity).values()].map(([first]) => first);
}

function readSource(spec: Spec, base: Case, source: MeasuredSource, locate: (name: string) => string[], notify: Notify): HardwareSweep {
  const plotted = source.figure !== undefined || source.series !== undefined;
  const xPath = source.x ?? LOAD;
  const readings = plotted ? readPlotted(source, locate, notify) : readIpbench(source, base.point, locate, notify);
  const kept = readings.filter(({ x }) => x === null || x >= (source.from_mbps ?? 0));
  const targets = [...groupBy(kept, ({ x }) => String(x)).values()].map((atX) => {
    const { x, packetBytes } = atX[0];
    const changes = { ...(x === null ? {} : { [xPath]: x }), ...(packetBytes ? { 'traffic.packet_bytes': packetBytes } : {}) };
    const observations = [...groupBy(atX, ({ quantity, of }) => `${quantity} ${of}`).values()].map((repeats) => {
      return { quantity: repeats[0].quantity, of: repeats[0].of, value: meanOf(repeats.map(({ value }) => value)) ?? 0 };
    });
    // Starting from the case at this x, where there is one, brings along any axis that moves with it.
    const nearest = spec.cases.find(({ variant, swept }) => variant === base.variant && swept[xPath] === x) ?? base;
    return { x, point: spec.vary(nearest, changes), observations };
  });
  const name = plotted ? `${source.figure ?? ''} ${source.series ?? ''}`.replace('{core}', 'N') : source.file.replace('{client}', 'X').replace(/\.\w+$/, '');
  const identity = JSON.stringify([source.file, source.figure, source.series, base.point.platform.clockMhz]);
  return { name, spec, base, xPath, use: source.use ?? 'fit', plotted, identity, targets };
}

function reading(x: number | null, quantity: Quantity, of: string, value: number | null, packetBytes?: number | null): Reading[] {
  return value === null || value === 0 ? [] : [{ x, quantity, of, value, packetBytes }];
}

function readPlotted(source: MeasuredSource, locate: (name: string) => string[], notify: Notify): Reading[] {
  const [prefix, suffix] = (source.series ?? '').split('{core}') as [string, string | undefined];
  return locate(source.file).flatMap((file) => {
    const values = readPlottedValues(file, readHardwareText(file)).filter(
      ({ figure, series }) => figure === (source.figure ?? figure) && (suffix === undefined ? series === (source.series ?? series) : series.startsWith(prefix)),
    );
    if (values.length === 0) notify(`${file} has no series "${source.series ?? ''}" for figure ${source.figure ?? ''}: going on without it.`);
    return values.flatMap(({ series, x, throughputMbps, cpuPct }) =>
      suffix === undefined
        ? [...reading(x, 'throughput', TOTAL, throughputMbps), ...reading(x, 'cpu', TOTAL, cpuPct)]
        : reading(x, 'core', String(parseInt(series.slice(prefix.length))), cpuPct),
    );
  });
}

function readIpbench(source: MeasuredSource, point: Point, locate: (name: string) => string[], notify: Notify): Reading[] {
  const names = point.system.clients.map(({ name }) => name);
  const clients = source.file.includes('{client}') || names.length === 1 ? names : [TOTAL];
  const cores = source.cores ?? coresUsed(point.system);
  let first: HardwareRow[] | undefined;
  const readings = clients.flatMap((client) =>
    locate(source.file.replaceAll('{client}', () => client)).flatMap((file) => {
      const rows = readSweepFile(file, notify);
      first ??= rows;
      return rows.flatMap((row) => {
        const x = row.requestedMbps / (client === TOTAL ? names.length : 1);
        return [
          ...reading(x, 'throughput', client, row.throughputMbps, row.packetBytes),
          ...reading(x, 'cpu', TOTAL, cpuPctOf(row, cores)),
          ...reading(x, 'rtt', client, row.rttUs.median),
          ...reading(x, 'rttMean', client, row.rttUs.mean),
          ...reading(x, 'rttStddev', client, row.rttUs.stddev),
        ];
      });
    }),
  );
  const rows = first;
  if (source.log === undefined || rows === undefined) return readings;
  return [...readings, ...locate(source.log).flatMap((file) => readComponents(file, rows, point))];
}

/** Each busy component's cycles per packet. The counters span the warm-up too, so they are read as a share of time. */
function readComponents(file: string, rows: readonly HardwareRow[], { system, platform }: Point): Reading[] {
  const rename = (name: string): string =>
    name
      .replace(/^eth(ernet)?(_driver)?$/, 'driver')
      .replace(/^net_virt_(rx|tx)$/, '$1_mux')
      .replace(/_net_copier$/, '.copier')
      .replace(/^client(\d+)/, (whole, index: string) => system.clients.at(Number(index))?.name ?? whole);
  return readSerialLog(readHardwareText(file)).flatMap((block, i) => {
    const row = rows.at(i);
    if (!row?.throughputMbps) return [];
    const packetsPerUs = row.throughputMbps / (8 * (row.packetBytes ?? system.clients[0].packetBytes));
    return block.components.flatMap(({ name, core, totalCycles }) => {
      const share = shareOf(totalCycles, block, core) ?? 0;
      return share < BUSY_SHARE ? [] : reading(row.requestedMbps, 'component', rename(name), (share * platform.clockMhz) / packetsPerUs);
    });
  });
}
