import { existsSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { InputError, type Notify } from '../../io/errors.js';
import { filesBelow, isFolder } from '../../io/files.js';
import { readHardwareText, readSweepFile } from '../../results/hardware/files.js';
import { cpuPctOf, type HardwareRow } from '../../results/hardware/ipbench.js';
import { readPlottedValues } from '../../results/hardware/plotted.js';
import { readSerialLog, shareOf } from '../../results/hardware/serial-log.js';
import { TOTAL } from '../../results/metrics.js';
import { groupBy, meanOf } from '../../results/table.js';
import type { Extras, MeasuredSource } from '../../spec/schema.js';

export type Quantity = 'throughput' | 'cpu' | 'rtt' | 'rttMean' | 'rttStddev' | 'core' | 'component';

/** One number from the hardware. */
export interface Observation {
  readonly quantity: Quantity;
  /** A client, `total`, a core's number or a component. */
  readonly of: string;
  readonly value: number;
}

/** What the hardware showed at one value of the swept path, averaged over its repeats. */
export interface Sample {
  readonly x: number | null;
  readonly packetBytes: number | null;
  readonly observations: readonly Observation[];
}

/** What must be known of a system to read its files. Without a clock, serial logs are not read. */
export interface Subject {
  readonly clients: readonly string[];
  readonly cores: number;
  readonly clockMhz?: number;
}

type Reading = Observation & { readonly x: number | null; readonly packetBytes?: number | null };
type Locate = (name: string) => string[];

/** A component is busy if it takes this share of its core. */
const BUSY_SHARE = 0.01;

export function sourcesOf(measured: Extras['measured'] = {}): { variant: string; source: MeasuredSource }[] {
  return Object.entries(measured).flatMap(([variant, given]) =>
    [given].flat().map((each) => ({ variant, source: typeof each === 'string' ? { file: each } : each })),
  );
}

export function isPlotted({ figure, series }: MeasuredSource): boolean {
  return figure !== undefined || series !== undefined;
}

/** Gives a reader for the hardware files in or below a folder. One that is missing is a notice. */
export function openMeasured(folder: string, notify: Notify): (source: MeasuredSource, subject: Subject) => Sample[] {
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
    const kept = readings.filter(({ x }) => x === null || x >= (source.from_mbps ?? 0));
    return [...groupBy(kept, ({ x }) => String(x)).values()].map((atX) => ({
      x: atX[0].x,
      packetBytes: atX[0].packetBytes ?? null,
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

function reading(
  x: number | null,
  quantity: Quantity,
  of: string,
  value: number | null,
  packetBytes?: number | null,
): Reading[] {
  return value === null || value === 0 ? [] : [{ x, quantity, of, value, packetBytes }];
}

function readPlotted(source: MeasuredSource, locate: Locate, notify: Notify): Reading[] {
  const [prefix, suffix] = (source.series ?? '').split('{core}') as [string, string | undefined];
  return locate(source.file).flatMap((file) => {
    const values = readPlottedValues(file, readHardwareText(file)).filter(
      ({ figure, series }) =>
        figure === (source.figure ?? figure) &&
        (suffix === undefined ? series === (source.series ?? series) : series.startsWith(prefix)),
    );
    if (values.length === 0)
      notify(`${file} has no series "${source.series ?? ''}" for figure ${source.figure ?? ''}: going on without it.`);
    return values.flatMap(({ series, x, throughputMbps, cpuPct }) =>
      suffix === undefined
        ? [...reading(x, 'throughput', TOTAL, throughputMbps), ...reading(x, 'cpu', TOTAL, cpuPct)]
        : reading(x, 'core', String(parseInt(series.slice(prefix.length))), cpuPct),
    );
  });
}

function readIpbench(source: MeasuredSource, subject: Subject, locate: Locate, notify: Notify): Reading[] {
  const names = subject.clients;
  const clients = source.file.includes('{client}') || names.length === 1 ? names : [TOTAL];
  const cores = source.cores ?? subject.cores;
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
  const { clockMhz } = subject;
  if (source.log === undefined || rows === undefined || clockMhz === undefined) return readings;
  return [...readings, ...locate(source.log).flatMap((file) => readComponents(file, rows, names, clockMhz))];
}

/** Each busy component's cycles per packet. The counters span the warm-up too, so they are read as a share of time. */
function readComponents(
  file: string,
  rows: readonly HardwareRow[],
  clients: readonly string[],
  clockMhz: number,
): Reading[] {
  const rename = (name: string): string =>
    name
      .replace(/^eth(ernet)?(_driver)?$/, 'driver')
      .replace(/^net_virt_(rx|tx)$/, '$1_mux')
      .replace(/_net_copier$/, '.copier')
      .replace(/^client(\d+)/, (whole, index: string) => clients.at(Number(index)) ?? whole);
  return readSerialLog(readHardwareText(file)).flatMap((block, i) => {
    const row = rows.at(i);
    if (!row?.throughputMbps || !row.packetBytes) return [];
    const packetsPerUs = row.throughputMbps / (8 * row.packetBytes);
    return block.components.flatMap(({ name, core, totalCycles }) => {
      const share = shareOf(totalCycles, block, core) ?? 0;
      return share < BUSY_SHARE
        ? []
        : reading(row.requestedMbps, 'component', rename(name), (share * clockMhz) / packetsPerUs);
    });
  });
}
