import type { Notify } from '../io/errors.js';
import type { TableRows } from '../results/table.js';
import type { Point } from '../sim/config.js';
import { coresUsed } from '../spec/components.js';
import { checkCounters } from './counters.js';
import type { LabBoard } from './target/board.js';
import { BuiltinGenerator } from './load/builtin.js';
import { deadline } from '../io/deadline.js';
import { Daemons } from './load/ipbench.js';
import type { Lab } from './lab/lab.js';
import { type Echoes, type Generator, type Load, loadsOf, samplingS } from './load/load.js';
import { likelyPointS } from './plan.js';
import { boardRows } from './rows.js';
import { COMMANDS_PER_POINT, type Utilisation } from './target/utilisation.js';

export interface BoardOptions {
  readonly lab: Lab;
  readonly abortBusy: boolean;
  readonly notify: Notify;
  /** Aborts when the run is interrupted. */
  readonly signal: AbortSignal;
}

export interface MeasuredPoint {
  readonly rows: TableRows;
  readonly raw: Echoes['raw'];
}

/** By default a point may take this long beyond the likely time, and its samples this many times as long. */
const SPARE_S = 30;
const SLOWEST = 4;

/** Loads a board that is up, and reads its counters. It leaves no connection open and no daemon running. */
export async function measurePoint(point: Point, board: LabBoard, options: BoardOptions): Promise<MeasuredPoint> {
  const { lab, notify } = options;
  const loads = loadsOf(point, lab);
  const limitS = lab.timeoutsS.point ?? SPARE_S + likelyPointS(loads, lab) + (SLOWEST - 1) * samplingS(...loads);
  const alive = AbortSignal.any([options.signal, board.console.signal]);
  const ports = await board.openUtilisation(alive);
  const signal = deadline(alive, limitS, 'point_timeout_s');
  const generators = generatorsFor(loads, { ...options, signal });
  try {
    board.console.mark();
    if (point.system.stack === 'linux') for (const port of ports) await port.setUp(signal);

    // Daemons take seconds to set up, which they can do side by side. All must be done before any is closed.
    const setUps = await Promise.allSettled(
      generators.map((generator, i) => {
        const { host, ports } = board.endpointOf(loads[i].name);
        return generator.setUp({ host, port: ports[loads[i].transport] });
      }),
    );
    for (const setUp of setUps) if (setUp.status === 'rejected') throw setUp.reason;
    // The counters start with the load, and stop while every client's is still on.
    board.commands += COMMANDS_PER_POINT * Math.min(1, ports.length);
    const started = Promise.all(ports.map((port) => port.start()));
    let stopped: Promise<void> | undefined;
    const ending = (): Promise<void> => (stopped ??= started.then(() => ports.forEach((port) => port.stop())));
    const echoes = await Promise.all(generators.map((generator) => generator.run(ending)));
    await ending();
    const answers = await Promise.all(ports.map((port) => port.result(signal)));
    board.keepCounting(answers.map((each) => each !== null));
    const cycles = answers.find(Boolean) ?? null;
    const counted = board.hasConsole && ports.length > 0;
    const block = counted ? await board.console.block(coresUsed(point.system), alive) : undefined;
    const counters = checkCounters(cycles, block, board.printed, counted && cycles !== null);
    if (cycles === null) {
      const why = ports.length === 0 ? 'has no utilisation port' : 'counts no cycles, as only a benchmark build does';
      notify(`warning: the board ${why}, so there is no CPU figure.`);
    }
    return { rows: boardRows(point, loads, echoes, counters, lab), raw: rawOf(echoes, ports) };
  } finally {
    for (const port of ports) port.close();
    await Promise.all(generators.map((generator) => generator.close()));
  }
}

function generatorsFor(loads: readonly Load[], options: BoardOptions): Generator[] {
  const { generators } = options.lab;
  const sampling = new Set(loads);
  if (generators === 'builtin') return loads.map((load) => new BuiltinGenerator(load, { ...options, sampling }));
  const free = [...generators];
  return loads.map(
    (load) =>
      new Daemons(load, free.splice(0, load.generators), {
        ...options,
        lingerS: samplingS(...loads) - samplingS(load),
      }),
  );
}

function rawOf(echoes: readonly Echoes[], ports: readonly Utilisation[]): Echoes['raw'] {
  return Object.fromEntries([
    ...echoes.flatMap(({ raw }, i) =>
      Object.entries(raw).map(([name, content]) => [`load-${i + 1}.${name}`, content] as const),
    ),
    ...ports.map(({ transcript }, i) => [`utilisation-${i + 1}.txt`, transcript] as const),
  ]);
}
