import { existsSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { InputError, type Notify } from '../../io/errors.js';
import { filesBelow, isFolder } from '../../io/files.js';
import { componentName } from '../../results/components.js';
import { readHardwareFile, readHardwareText } from '../../results/hardware/files.js';
import { matchBlocks } from '../../results/hardware/match.js';
import { distinctRuns } from '../../results/hardware/repeats.js';
import { cpuPctOf, type HardwareRow } from '../../results/hardware/row.js';
import { readPlottedValues } from '../../results/hardware/plotted.js';
import { shareOf } from '../../results/hardware/serial-log.js';
import { TOTAL } from '../../results/metrics.js';
import { groupBy, meanOf } from '../../results/table.js';
import type { Extras, MeasuredSource } from '../../spec/schema.js';

export type Quantity = 'throughput' | 'cpu' | 'rtt' | 'rttMean' | 'rttStddev' | 'core' | 'component' | 'tracked';

/** One number from the hardware. */
export interface Observation {
  readonly quantity: Quantity;
  /** A client, `total`, a core's number or a component. */
  readonly of: string;
  readonly value: number;
}

/** Which point something was seen at. Null means as the spec has it. */
interface Spot {
  readonly x: number | null;
  readonly packetBytes: number | null;
  readonly transport: string | null;
}

/** What the hardware showed at one value of the swept path, averaged over its repeats. */
export interface HardwareSample extends Spot {
  readonly observations: readonly Observation[];
}

/** What must be known of a system to read its files. Without a clock, serial logs are not read. */
export interface SystemShape {
  readonly clients: readonly string[];
  readonly cores: number;
  readonly clockMhz?: number;
}

type HardwareReading = Observation & { readonly at: Spot };
type FilesNamed = (name: string) => string[];

/** A component is busy if it takes this share of its core. */
export const BUSY_SHARE = 0.01;

/** The column of results.csv that holds each quantity. */
export const QUANTITY_COLUMNS: Partial<Record<Quantity, string>> = {
  throughput: 'throughput_mbps',
  cpu: 'cpu_pct',
  rtt: 'rtt_median_us',
  rttMean: 'rtt_mean_us',
  rttStddev: 'rtt_stddev_us',
};

export function sourcesOf(measured: Extras['measured'] = {}): { variant: string; source: MeasuredSource }[] {
  return Object.entries(measured).flatMap(([variant, given]) =>
    [given].flat().map((each) => ({ variant, source: typeof each === 'string' ? { file: each } : each })),
  );
}

export function isPlotted({ figure, series }: MeasuredSource): boolean {
  return figure !== undefined || series !== undefined;
}

/** Gives a reader for the hardware files in or below a folder. One that is missing is a notice. */
export function openMeasured(
  folder: string,
  notify: Notify,
): (source: MeasuredSource, subject: SystemShape) => HardwareSample[] {
  if (!isFolder(folder))
    throw new InputError(`--measured ${folder}: no such folder. Give the one that holds the hardware files.`);
  const below = filesBelow(folder, 3).sort((a, b) => a.split(sep).length - b.split(sep).length);
  const locate = (name: string): string[] => {
    const direct = join(folder, name);
    if (existsSync(direct)) return isFolder(direct) ? filesBelow(direct, 0) : [direct];
    const file = below.find((path) => path.endsWith(sep + name));
    const repeats =
      file === undefined ? below.filter((path) => path.endsWith(sep + join(name, basename(path)))) : [file];
    if (repeats.length === 0) notify(`${name} is not in ${folder}: going on without it.`);
    return repeats;
  };

  return (source, subject) => {
    const readings = isPlotted(source)
      ? readPlotted(source, locate, notify)
      : readIpbench(source, subject, locate, notify);
    const { from_mbps: low = 0, to_mbps: high = Infinity } = source;
    const kept = readings.filter(({ at: { x } }) => x === null || (x >= low && x <= high));
    return [...groupBy(kept, ({ at }) => JSON.stringify(at)).values()].map((atX) => ({
      ...atX[0].at,
      observations: [...groupBy(atX, ({ quantity, of }) => `${quantity} ${of}`).values()].map((repeats) => {
        return {
          quantity: repeats[0].quantity,
          of: repeats[0].of,
          value: meanOf(repeats.map(({ value }) => value)) ?? 0,
        };
      }),
    }));
  };
}

function reading(at: Spot, quantity: Quantity, of: string, value: number | null): HardwareReading[] {
  return value === null || value === 0 ? [] : [{ at, quantity, of, value }];
}

function whereOf({ requestedMbps, packetBytes, transport }: HardwareRow, clients = 1): Spot {
  return { x: requestedMbps / clients, packetBytes, transport };
}

function readPlotted(source: MeasuredSource, locate: FilesNamed, notify: Notify): HardwareReading[] {
  const [prefix, suffix] = (source.series ?? '').split('{core}') as [string, string | undefined];
  return locate(source.file).flatMap((file) => {
    const values = readPlottedValues(file, readHardwareText(file)).filter(
      ({ figure, series }) =>
        figure === (source.figure ?? figure) &&
        (suffix === undefined ? series === (source.series ?? series) : series.startsWith(prefix)),
    );
    if (values.length === 0)
      notify(`${file} has no series "${source.series ?? ''}" for figure ${source.figure ?? ''}: going on without it.`);
    return values.flatMap(({ series, x, throughputMbps, cpuPct }) => {
      const at = { x, packetBytes: null, transport: null };
      return suffix === undefined
        ? [...reading(at, 'throughput', TOTAL, throughputMbps), ...reading(at, 'cpu', TOTAL, cpuPct)]
        : reading(at, 'core', String(parseInt(series.slice(prefix.length))), cpuPct);
    });
  });
}

function readIpbench(
  source: MeasuredSource,
  subject: SystemShape,
  locate: FilesNamed,
  notify: Notify,
): HardwareReading[] {
  const names = subject.clients;
  const clients = source.file.includes('{client}') || names.length === 1 ? names : [TOTAL];
  const cores = source.cores ?? subject.cores;
  const sweeps = clients.flatMap((client) => {
    const files = locate(source.file.replaceAll('{client}', () => client)).map((file) =>
      readHardwareFile(file, notify, { tenth: source.tenth }),
    );
    const runs = distinctRuns(
      files.filter(({ rows }) => rows.length > 0),
      notify,
      source.ignore_columns,
    );
    return runs.map(({ rows }) => ({ client, rows }));
  });
  const readings = sweeps.flatMap(({ client, rows }) =>
    rows.flatMap((row) => {
      const at = whereOf(row, client === TOTAL ? names.length : 1);
      return [
        ...reading(at, 'throughput', client, row.throughputMbps),
        ...reading(at, 'cpu', TOTAL, cpuPctOf(row, cores)),
        ...reading(at, 'tracked', TOTAL, row.trackedPct),
        ...reading(at, 'rtt', client, row.rttUs.median),
        ...reading(at, 'rttMean', client, row.rttUs.mean),
        ...reading(at, 'rttStddev', client, row.rttUs.stddev),
      ];
    }),
  );
  const { clockMhz } = subject;
  if (source.log === undefined || sweeps.length === 0 || clockMhz === undefined) return readings;
  return [
    ...readings,
    ...locate(source.log).flatMap((file) => readComponents(file, sweeps[0].rows, names, clockMhz, notify)),
  ];
}

/** Each busy component's cycles per packet. The counters span the warm-up too, so they are read as a share of time. */
function readComponents(
  file: string,
  rows: readonly HardwareRow[],
  clients: readonly string[],
  clockMhz: number,
  notify: Notify,
): HardwareReading[] {
  return matchBlocks(file, readHardwareFile(file, notify).log?.blocks ?? [], rows, notify).flatMap((block, i) => {
    const row = rows[i];
    if (block === undefined || !row.throughputMbps || !row.packetBytes) return [];
    const packetsPerUs = row.throughputMbps / (8 * row.packetBytes);
    return block.components.flatMap(({ name, core, totalCycles }) => {
      const share = shareOf(totalCycles, block, core) ?? 0;
      const cycles = share < BUSY_SHARE ? null : (share * clockMhz) / packetsPerUs;
      return reading(whereOf(row), 'component', componentName(name, clients), cycles);
    });
  });
}
