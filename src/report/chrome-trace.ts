import { groupBy } from '../results/table.js';
import type { Recording, Slice } from '../sim/record.js';

const PID = 1;
const NAMES = { kernel: 'kernel', lock: 'kernel lock' };

/** A recording in the Chrome trace format, which Perfetto opens. */
export function toChromeTrace({ cores, slices, signals, queues, driverBudgetUs }: Recording, title: string): string {
  // Whole nanoseconds, as Perfetto keeps them, so that neighbouring slices never overlap.
  const ns = (us: number): number => Math.round(us * 1000);
  const at = (core: number, us: number): object => ({ pid: PID, tid: core + 1, ts: ns(us) / 1000 });
  const running = groupBy(
    slices.filter(({ mode }) => mode === 'user'),
    ({ component }) => component,
  );
  const counters = [...queues].map(([name, samples]) => ({ name: `queue ${name}`, unit: 'packets', samples }));

  const traceEvents = [
    { ph: 'M', name: 'process_name', pid: PID, args: { name: title } },
    ...cores.map((core) => ({ ph: 'M', name: 'thread_name', pid: PID, tid: core + 1, args: { name: `core ${core}` } })),
    ...slices.map(({ core, component, mode, fromUs, toUs }) => ({
      ph: 'X',
      name: mode === 'user' ? component : NAMES[mode],
      cat: mode,
      ...at(core, fromUs),
      dur: (ns(toUs) - ns(fromUs)) / 1000,
      args: { component },
    })),
    ...signals.flatMap(({ fromCore, toComponent, atUs }, id) => {
      const target = firstFrom(running.get(toComponent) ?? [], atUs);
      const arrow = { name: `signal ${toComponent}`, cat: 'signal', id };
      return target === undefined
        ? []
        : [
            { ph: 's', ...arrow, ...at(fromCore, atUs) },
            { ph: 'f', bp: 'e', ...arrow, ...at(target.core, target.fromUs) },
          ];
    }),
    ...[...counters, { name: 'driver budget', unit: 'us', samples: driverBudgetUs }].flatMap(
      ({ name, unit, samples }) =>
        samples.map(({ atUs, value }) => ({
          ph: 'C',
          name,
          pid: PID,
          ts: ns(atUs) / 1000,
          args: { [unit]: ns(value) / 1000 },
        })),
    ),
  ];
  return `${JSON.stringify({ displayTimeUnit: 'ns', otherData: { source: 'simulated by sddf-bench' }, traceEvents })}\n`;
}

/** The first slice that starts at or after a time. */
function firstFrom(slices: readonly Slice[], us: number): Slice | undefined {
  let low = 0;
  let high = slices.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (slices[middle].fromUs < us) low = middle + 1;
    else high = middle;
  }
  return slices.at(low);
}
