import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError, locate, mapAll, type Notify } from '../io/errors.js';
import { filesBelow, isFolder } from '../io/files.js';
import { checkoutOf } from '../io/git.js';
import { plural } from '../io/text.js';
import { TableBuilder } from './builder.js';
import { type HardwareFile, readHardwareFile, type ReadOptions } from './hardware/files.js';
import { matchBlocks } from './hardware/match.js';
import { distinctRuns, pointOf, settingsOf } from './hardware/repeats.js';
import type { HardwareRow } from './hardware/row.js';
import { hardwareRows } from './hardware/tables.js';
import { LOAD, PACKET_BYTES, TOTAL, TRANSPORT } from './metrics.js';
import { newManifest, type Results } from './store.js';
import { type Cell, groupBy, keyOf } from './table.js';

export interface ImportOptions extends ReadOptions {
  readonly name: string;
  /** Sweeps and serial logs, told apart by their content. A sweep given as `CLIENT=FILE` is that client's. */
  readonly files: readonly string[];
  /** How many cores the cycle counts cover; by default as many as the log shows, or 1. */
  readonly cores?: number;
  readonly clockMhz?: number;
}

type SweepFile = HardwareFile & { readonly client: string };
type LogFile = NonNullable<HardwareFile['log']> & { readonly file: string };

/** Turns hardware files into ordinary results. A client's nth file, and the nth log, make the nth run. */
export async function importResults(options: ImportOptions, notify: Notify): Promise<Results> {
  const { byClient, logs } = readAll(options, notify);
  const cores =
    options.cores ??
    logs.flatMap(({ blocks }) => blocks).reduce((most, block) => Math.max(most, block.cores.length), 1);
  const clockMhz = options.clockMhz ?? logs.find((log) => log.clockMhz !== undefined)?.clockMhz;
  const runs = byClient[0].map((_, run) =>
    lineUp(
      byClient.map((own) => own[run]),
      notify,
    ),
  );
  const { swept, fixed } = findAxes(runs.flat().map(({ lead }) => lead));

  const builder = new TableBuilder(swept);
  const repeats = new Map<string, number>();
  runs.forEach((points, run) => {
    const log = logs.at(run);
    const blocks =
      log &&
      matchBlocks(
        log.file,
        log.blocks,
        points.map(({ lead }) => lead),
        notify,
      );
    points.forEach(({ lead, clients }, i) => {
      const settings = settingsOf(lead);
      const key = keyOf(settings, swept);
      const repeat = (repeats.get(key) ?? 0) + 1;
      repeats.set(key, repeat);
      const labels = { experiment: options.name, variant: 'default', ...settings, repeat };
      builder.add(labels, hardwareRows({ clients, block: blocks?.at(i), cores, clockMhz }));
    });
  });
  const spec = { title: options.name, variants: { default: { settings: { cores, ...fixed } } } };
  return {
    name: options.name,
    manifest: newManifest(await checkoutOf('.'), 'measured', spec),
    tables: builder.build(),
  };
}

/** The load is always swept, and so is any other setting in which rows differ. */
function findAxes(rows: readonly HardwareRow[]): { swept: string[]; fixed: Record<string, Cell> } {
  const settings = rows.map(settingsOf);
  const values = [PACKET_BYTES, TRANSPORT].map((path) => ({
    path,
    given: [...new Set(settings.map((each) => each[path]))].filter((value) => value !== null),
  }));
  return {
    swept: [LOAD, ...values.filter(({ given }) => given.length > 1).map(({ path }) => path)],
    fixed: Object.fromEntries(
      values.filter(({ given }) => given.length === 1).map(({ path, given }) => [path, given[0]]),
    ),
  };
}

/** For each of the longest sweep's rows, the row of another that was measured with it. */
function rowsBeside(longest: SweepFile, { file, rows }: SweepFile, notify: Notify): (HardwareRow | undefined)[] {
  // Clients with loads of their own can only be paired in order. Otherwise a gap must not shift the rest.
  const points = new Set(longest.rows.map(pointOf));
  if (!rows.every((row) => points.has(pointOf(row))) || rows.length === longest.rows.length) {
    if (rows.length < longest.rows.length)
      notify(`${file}: warning: its rows are paired with ${longest.file}'s in order.`);
    return longest.rows.map((_, i) => rows.at(i));
  }
  const waiting = groupBy(rows, pointOf);
  const picked = [];
  for (const row of longest.rows) picked.push(waiting.get(pointOf(row))?.shift());
  return picked;
}

/** The rows that the clients of one run measured together. `lead` speaks for the point. */
function lineUp(
  files: readonly SweepFile[],
  notify: Notify,
): { lead: HardwareRow; clients: { client: string; row?: HardwareRow }[] }[] {
  const longest = files.reduce((a, b) => (b.rows.length > a.rows.length ? b : a));
  const picks = files.map((file) => rowsBeside(longest, file, notify));
  return longest.rows.map((row, i) => ({
    lead: picks[0][i] ?? row,
    clients: files.map(({ client }, c) => ({ client, row: picks[c][i] })),
  }));
}

function readAll(options: ImportOptions, notify: Notify): { byClient: SweepFile[][]; logs: LogFile[] } {
  const given = options.files.flatMap((arg) => {
    const named = existsSync(arg) ? null : /^([^=]+)=(.+)$/s.exec(arg);
    const path = named?.[2] ?? arg;
    return (isFolder(path) ? filesBelow(path, 0) : [path]).map((file) => ({ file, client: named?.[1] }));
  });
  const files = mapAll(given, ({ file, client }) => {
    if (client?.toLowerCase() === TOTAL)
      throw new InputError(`${client}=${file}: "${TOTAL}" is kept for the sum of all clients. Choose another name.`);
    return { ...readHardwareFile(file, notify, options), client };
  });
  // Some logs hold ipbench's table too, which serves where no sweep is given.
  const separate = files.filter(({ log }) => log === null);
  const sweeps = nameClients(separate.length > 0 ? separate : files.filter(({ rows }) => rows.length > 0), notify);
  if (sweeps.length === 0) {
    throw new InputError(
      `${options.files.join(', ')}: there is no sweep here. A console log needs ipbench's results beside it, to tell its loads.`,
    );
  }
  const byClient = [...groupBy(sweeps, ({ client }) => client).values()].map((own) =>
    distinctRuns(own, notify, options.ignoreColumns),
  );
  if (byClient.some(({ length }) => length !== byClient[0].length)) {
    const counts = byClient.map((own) => `${own[0].client} has ${own.length}`).join(', ');
    throw new InputError(`every client needs a file for each repeat, but ${counts}. Give each as CLIENT=FILE.`);
  }
  const counted = files.flatMap(({ file, log }) => (log === null || log.blocks.length === 0 ? [] : [{ ...log, file }]));
  const logs = [...groupBy(counted, ({ blocks }) => JSON.stringify(blocks)).values()].map(([first]) => first);
  if (logs.length > byClient[0].length) {
    throw new InputError(
      `there are ${logs.length} serial logs for ${plural(byClient[0].length, 'repeat')}. Give at most one for each.`,
    );
  }
  warnOfShortSweeps(byClient.flat(), notify);
  return { byClient, logs };
}

/** The thesis's files are named clientA_…, clientB_… */
function nameClients(files: readonly (HardwareFile & { readonly client?: string })[], notify: Notify): SweepFile[] {
  const letters = files.map(({ file }) => /^client[-_ ]?([A-Z]|\d+)(?![a-z])/.exec(basename(file))?.[1]);
  const lettered = !letters.includes(undefined) && files.every(({ client }) => client === undefined);
  if (lettered && new Set(letters).size > 1)
    notify(`Going by their names, the files are those of clients ${[...new Set(letters)].join(', ')}.`);
  return files.map((file, i) => ({ ...file, client: file.client ?? (lettered ? letters[i] : undefined) ?? 'A' }));
}

function warnOfShortSweeps(sweeps: readonly SweepFile[], notify: Notify): void {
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
