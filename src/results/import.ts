import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError, locate, mapAll, type Notify } from '../io/errors.js';
import { filesBelow, isFolder } from '../io/files.js';
import { plural } from '../io/text.js';
import { readHardwareText, readSweepFile } from './hardware/files.js';
import { cpuPctOf, type HardwareRow, readSweep } from './hardware/ipbench.js';
import { isSerialLog, type LogBlock, readSerialLog, shareOf } from './hardware/serial-log.js';
import { LOAD, TOTAL } from './metrics.js';
import { newManifest, type Results } from './store.js';
import { type Cell, emptyTable, meanOf, numberAt, numbersIn, round, type Row, sum } from './table.js';

export interface ImportOptions {
  readonly name: string;
  /** Sweeps and serial logs, told apart by their content. A sweep given as `CLIENT=FILE` is that client's. */
  readonly files: readonly string[];
  /** How many cores the cycle counts cover; by default as many as the log shows, or 1. */
  readonly cores?: number;
  readonly clockMhz?: number;
}

interface Sweep {
  readonly file: string;
  readonly client: string;
  readonly rows: readonly HardwareRow[];
}

interface Log {
  readonly file: string;
  readonly blocks: readonly LogBlock[];
  readonly clockMhz?: number;
}

type Values = Record<string, Cell>;

/** Turns hardware files into ordinary results. A client's nth file, and the nth log, make the nth repeat. */
export async function importResults(options: ImportOptions, notify: Notify): Promise<Results> {
  const { sweeps, logs } = readAll(options.files, notify);
  const clients = [...new Set(sweeps.map(({ client }) => client))];
  const byClient = clients.map((name) => sweeps.filter(({ client }) => client === name));
  if (byClient.some(({ length }) => length !== byClient[0].length)) {
    const counts = byClient.map((own, i) => `${clients[i]} has ${own.length}`).join(', ');
    throw new InputError(`every client needs a file for each repeat, but ${counts}. Give each as CLIENT=FILE.`);
  }
  if (logs.length > byClient[0].length)
    throw new InputError(
      `there are ${logs.length} serial logs for ${plural(byClient[0].length, 'repeat')}. Give at most one for each.`,
    );
  warnOfShortSweeps(sweeps, notify);

  const tables = {
    results: emptyTable('results', [LOAD]),
    cores: emptyTable('cores', [LOAD]),
    components: emptyTable('components', [LOAD]),
  };
  const cores =
    options.cores ?? Math.max(1, ...logs.flatMap(({ blocks }) => blocks.map((block) => block.cores.length)));
  const clockMhz = options.clockMhz ?? logs.find((log) => log.clockMhz !== undefined)?.clockMhz;
  const repeats = new Map<number, number>();
  byClient[0].forEach((_, run) => {
    const files = byClient.map((own) => own[run]);
    const log = logs.at(run);
    const count = Math.max(...files.map(({ rows }) => rows.length));
    if (log !== undefined && log.blocks.length !== count) {
      notify(
        `${log.file}: warning: ${plural(log.blocks.length, 'block')} for ${plural(count, 'row')}. They are paired in order, from the first.`,
      );
    }
    for (let i = 0; i < count; i++) {
      const present = files.flatMap(({ client, rows }) => (i < rows.length ? [{ client, row: rows[i] }] : []));
      const load = round(present[0].row.requestedMbps) ?? 0;
      // A load that a file measures twice is a further repeat of that point.
      const repeat = Math.max(run, repeats.get(load) ?? 0) + 1;
      repeats.set(load, repeat);
      const add = (table: keyof typeof tables, values: Values): void => {
        const row: Values = { experiment: options.name, variant: 'default', [LOAD]: load, repeat, ...values };
        const cells = tables[table].columns.map((column) => [
          column,
          typeof row[column] === 'number' ? round(row[column]) : (row[column] ?? null),
        ]);
        tables[table].rows.push(Object.fromEntries(cells) as Row);
      };
      const rows = present.map(({ client, row }) => ({ client, ...clientValues(row) }));
      for (const row of rows) add('results', row);
      const packetsPerUs = present.reduce(
        (sum, { row }) => sum + (row.throughputMbps ?? NaN) / (8 * (row.packetBytes ?? NaN)),
        0,
      );
      const perPacket = (share: number | null): number | null =>
        share !== null && clockMhz !== undefined && packetsPerUs > 0 ? (share * clockMhz) / packetsPerUs : null;
      const cpuPct = meanOf(present.flatMap(({ row }) => cpuPctOf(row, cores) ?? []));
      const cycles = present[0].row.cyclesPerPacket ?? perPacket(cpuPct === null ? null : cpuPct / 100);
      add('results', {
        ...(rows.length === files.length ? totalValues(rows) : {}),
        client: TOTAL,
        cpu_pct: cpuPct,
        cycles_per_packet: cycles,
      });
      const block = log?.blocks.at(i);
      if (block !== undefined) addBlock(block, perPacket, add);
    }
  });
  const manifest = await newManifest('measured', {
    title: options.name,
    variants: { default: { settings: { cores } } },
  });
  return { name: options.name, manifest, tables: logs.length === 0 ? { results: tables.results } : tables };
}

function readAll(args: readonly string[], notify: Notify): { sweeps: Sweep[]; logs: Log[] } {
  const given = args.flatMap((arg) => {
    const named = existsSync(arg) ? null : /^([^=]+)=(.+)$/s.exec(arg);
    const path = named?.[2] ?? arg;
    return (isFolder(path) ? filesBelow(path, 0) : [path]).map((file) => ({ file, client: named?.[1] }));
  });
  const logs: Log[] = [];
  const sweeps = mapAll(given, ({ file, client }) => {
    if (client?.toLowerCase() === TOTAL)
      throw new InputError(`${client}=${file}: "${TOTAL}" is kept for the sum of all clients. Choose another name.`);
    const content = readHardwareText(file);
    if (!isSerialLog(content)) return [{ file, client, rows: readSweepFile(file, notify, content) }];
    const clock = /^CPU:.*running at (\d+) MHz/m.exec(content)?.[1];
    logs.push({ file, blocks: readSerialLog(content), clockMhz: clock === undefined ? undefined : Number(clock) });
    // Some logs end with ipbench's table.
    const table = content.search(/^Requested_Throughput/im);
    const before = '\n'.repeat(content.slice(0, table).split('\n').length - 1);
    return table < 0
      ? []
      : [{ file, client, rows: readSweep(file, before + content.slice(table), notify), inLog: true }];
  }).flat();
  const separate = sweeps.filter((sweep) => !('inLog' in sweep));
  const chosen = (separate.length > 0 ? separate : sweeps).filter(({ rows }) => rows.length > 0);
  if (chosen.length === 0)
    throw new InputError(
      `${args.join(', ')}: there is no sweep here. A serial log needs ipbench's results beside it, to tell its loads.`,
    );

  // The thesis's files are named clientA_…, clientB_…
  const letters = chosen.map(({ file }) => /^client[-_ ]?([A-Z]|\d+)(?![a-z])/.exec(basename(file))?.[1]);
  const lettered = !letters.includes(undefined) && chosen.every(({ client }) => client === undefined);
  if (lettered && new Set(letters).size > 1)
    notify(`Going by their names, the files are those of clients ${[...new Set(letters)].join(', ')}.`);
  return {
    sweeps: chosen.map((sweep, i) => ({
      ...sweep,
      client: sweep.client ?? (lettered ? letters[i] : undefined) ?? 'A',
    })),
    logs,
  };
}

function warnOfShortSweeps(sweeps: readonly Sweep[], notify: Notify): void {
  const longest = Math.max(...sweeps.map(({ rows }) => rows.length));
  for (const { file, rows } of sweeps) {
    if (rows.length < longest)
      notify(`${file}: warning: only ${rows.length} of ${longest} loads. The sweep looks aborted; its rows are kept.`);
    else if (rows.length === 1)
      notify(
        locate(rows[0].origin, 'warning: there is only this one load. If the sweep was aborted, the rest are missing.'),
      );
  }
}

function clientValues({ requestedMbps, sentMbps, throughputMbps, rttUs }: HardwareRow): Values {
  return {
    requested_mbps: requestedMbps,
    sent_mbps: sentMbps,
    throughput_mbps: throughputMbps,
    loss_pct: lossPct(sentMbps, throughputMbps),
    rtt_min_us: rttUs.min,
    rtt_mean_us: rttUs.mean,
    rtt_median_us: rttUs.median,
    rtt_max_us: rttUs.max,
    rtt_stddev_us: rttUs.stddev,
  };
}

/** The median of several clients together cannot be had from their own, and stays empty. */
function totalValues(rows: readonly Row[]): Values {
  if (rows.length === 1) return rows[0];
  const all = (column: string, combine: (values: number[]) => number): number | null => {
    const values = numbersIn(rows, column);
    return values.length === rows.length ? combine(values) : null;
  };
  const [sent, received] = [all('sent_mbps', sum), all('throughput_mbps', sum)];
  const weighted = (values: number[]): number =>
    sum(values.map((value, i) => value * (numberAt(rows[i], 'throughput_mbps') ?? 0))) / (received ?? 1);
  return {
    requested_mbps: all('requested_mbps', sum),
    sent_mbps: sent,
    throughput_mbps: received,
    loss_pct: lossPct(sent, received),
    rtt_min_us: all('rtt_min_us', (values) => Math.min(...values)),
    rtt_mean_us: received ? all('rtt_mean_us', weighted) : null,
    rtt_max_us: all('rtt_max_us', (values) => Math.max(...values)),
  };
}

function lossPct(sent: number | null, received: number | null): number | null {
  return sent === null || sent === 0 || received === null ? null : Math.max(0, 100 * (1 - received / sent));
}

function addBlock(
  block: LogBlock,
  perPacket: (share: number | null) => number | null,
  add: (table: 'cores' | 'components', values: Values) => void,
): void {
  const pct = (cycles: number | null, core: number): number | null => {
    const share = shareOf(cycles, block, core);
    return share === null ? null : 100 * share;
  };
  for (const { name, core, totalCycles, kernelCycles, kernelEntries, schedules } of block.components) {
    add('components', {
      component: name,
      core,
      cpu_pct: pct(totalCycles, core),
      cycles: totalCycles,
      kernel_cycles: kernelCycles,
      cycles_per_packet: perPacket(shareOf(totalCycles, block, core)),
      kernel_entries: kernelEntries,
      wakeups: schedules,
    });
  }
  for (const { core, kernelCycles } of block.cores) {
    const own = block.components.filter((component) => component.core === core && !/idle/i.test(component.name));
    const user = own.reduce((sum, each) => sum + (each.totalCycles ?? 0) - (each.kernelCycles ?? 0), 0);
    const busy = own.length === 0 || kernelCycles === null ? null : user + kernelCycles;
    add('cores', {
      core,
      cpu_pct: pct(busy, core),
      user_pct: pct(busy === null ? null : user, core),
      kernel_pct: pct(kernelCycles, core),
    });
  }
}
