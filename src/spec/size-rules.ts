// Keeps a spec within the memory and the time that there are.
import type { Origin, Problems } from '../io/errors.js';
import { duration, plural } from '../io/text.js';
import { sum } from '../results/table.js';
import { FORWARDER_POOL, linkRates, trafficOf } from '../sim/composition.js';
import { hasTraffic, type Point, type SddfSystem } from '../sim/config.js';
import { intervalsIn, systemsOf } from '../sim/events.js';
import { FRAMING_BYTES, udpFrameBytes } from '../sim/net/flow.js';
import { wiringOf } from '../sim/wiring/wiring.js';
import type { Assignment } from './assignments.js';
import { gridSize } from './grid.js';
import { LIMITS } from './limits.js';
import { Settings } from './settings.js';
import type { Variant } from './variants.js';

/** Throws, as so many points must not be expanded. */
export function checkPointCount(
  variants: readonly Variant[],
  overrides: readonly Assignment[],
  spec: Origin,
  problems: Problems,
): void {
  const pointsOf = ({ assignments, axes }: Variant): number => {
    const repeats = new Settings([...assignments, ...overrides]).get<number>('repeats', 1);
    return gridSize(axes) * repeats;
  };
  const count = sum(variants.map(pointsOf));
  if (count <= LIMITS.points) return;
  const remedy =
    'Sweep fewer values, lower "repeats", or split the spec. "search" takes any number with search.max_points.';
  problems.error(
    variants[0].axes.at(0)?.origin ?? spec,
    `this makes ${plural(count, 'point')}; the limit is ${plural(LIMITS.points, 'point')}. ${remedy}`,
  );
  problems.throwIfAny();
}

export function checkTimelineRows(cases: readonly { readonly point: Point }[], spec: Origin, problems: Problems): void {
  const rowsOf = ({ timeline, system }: Point): number =>
    timeline ? intervalsIn(timeline) * (trafficOf(system).length + 1) : 0;
  const count = sum(cases.map(({ point }) => rowsOf(point)));
  if (count > LIMITS.timelineRows)
    problems.error(
      spec,
      `timeline.csv would have ${plural(count, 'row')}; the limit is ${plural(LIMITS.timelineRows, 'row')}. Raise traffic.interval_ms, or sweep fewer values.`,
    );
}

/** Every buffer and every slot of a queue is made at the start. */
export function checkMemory(system: SddfSystem, spec: Origin, problems: Problems): void {
  const { queues } = wiringOf(system);
  const slots = sum(queues.map(({ size }) => size));
  const buffers = sum(queues.filter(({ isPool }) => isPool).map(({ size }) => size));
  const refuse = (what: string, count: number, limit: number, remedy: string): void =>
    problems.error(spec, `this system has ${plural(count, what)}; the limit is ${plural(limit, what)}. ${remedy}.`);
  if (buffers > LIMITS.buffers)
    refuse(
      'buffer',
      buffers,
      LIMITS.buffers,
      `Use smaller pools, or fewer forwarders that copy: each has ${FORWARDER_POOL} for each client`,
    );
  else if (slots > LIMITS.queueSlots) refuse('queue slot', slots, LIMITS.queueSlots, 'Use shorter queues, or fewer');
}

/** Roughly what a packet takes of a core: one that reaches the board, and one that the switch drops. */
const PACKET_S = { carried: 2e-6, dropped: 1e-8 };
const LONG_S = 600;
/** The shortest warm-up, and about how many samples a precision takes. */
const WARM_UP_US = 40_000;
const USUAL_SAMPLES = 50_000;

export function checkWork(cases: readonly { readonly point: Point }[], spec: Origin, problems: Problems): void {
  const all = cases.map(({ point }) => packetsOf(point));
  const offered = sum(all.map((each) => each.offered));
  const seconds = PACKET_S.carried * sum(all.map(({ carried }) => carried)) + PACKET_S.dropped * offered;
  const asks = `this asks for about ${offered.toExponential(1)} packets`;
  const remedy = 'Lower the load, the duration, the samples or the number of points';
  if (offered > LIMITS.packets)
    problems.error(spec, `${asks}; the limit is ${LIMITS.packets.toExponential()}. ${remedy}.`);
  else if (seconds > LONG_S)
    problems.warn(
      spec,
      `${asks}, which will take about ${duration(1000 * seconds)} of one core. ${remedy}, if that is too long.`,
    );
}

function packetsOf(point: Point): { offered: number; carried: number } {
  const { timeline, samples, precision, broadcastPps } = point;
  const linkMbps = sum(linkRates(point));
  // In packets a microsecond.
  const ratesOf = (system: Point['system']): { offered: number; carried: number; loaded: number } => {
    const loaded = trafficOf(system).filter(hasTraffic);
    const offered = loaded.map(
      ({ loadMbps, packetBytes, transport }) =>
        (transport === 'tcp' ? Math.min(linkMbps, loadMbps ?? linkMbps) : (loadMbps ?? linkMbps)) / (8 * packetBytes),
    );
    const wireMbps = sum(
      loaded.map(({ packetBytes }, i) => 8 * offered[i] * (udpFrameBytes(packetBytes) + FRAMING_BYTES)),
    );
    const total = sum(offered) + broadcastPps / 1e6;
    return { offered: total, carried: total * Math.min(1, linkMbps / wireMbps), loaded: loaded.length };
  };
  const rates = systemsOf(point).map(ratesOf);
  const wanted = precision ? USUAL_SAMPLES : samples * rates[0].loaded;
  const times = [
    -WARM_UP_US,
    ...(timeline?.events.map(({ atUs }) => atUs) ?? []),
    timeline?.durationUs ?? wanted / (rates[0].carried || Infinity),
  ];
  const over = (kind: 'offered' | 'carried'): number =>
    sum(rates.map((rate, i) => rate[kind] * (times[i + 1] - times[i])));
  return { offered: over('offered'), carried: over('carried') };
}
