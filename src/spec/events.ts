// A point's duration, and the events that change its system on the way.
import { isDeepStrictEqual } from 'node:util';
import type { Origin, Problems } from '../io/errors.js';
import { suggest } from '../io/suggest.js';
import { groupBy } from '../results/table.js';
import { nicsOf } from '../sim/composition.js';
import type { ClientTraffic, Point, SddfSystem } from '../sim/config.js';
import { loadedTrafficOf, type SystemEvent, type Timeline } from '../sim/events.js';
import { wiringOf } from '../sim/wiring/wiring.js';
import { type Assignment, CLIENTS, EVENTS, memberOf, NICS, PRESENT, wildcardsFirst } from './assignments.js';
import { LIMITS } from './limits.js';
import type { Plugin } from './plugin.js';
import type { Fail, Settings } from './settings.js';
import { resolveSystem } from './system.js';

const DURATION = 'traffic.duration_ms';
const INTERVAL = 'traffic.interval_ms';
const USUAL_INTERVALS = 100;
const FEWEST_PACKETS = 10;

export interface EventScope {
  /** As it starts. */
  readonly point: Point;
  readonly plugins: readonly Plugin[];
  readonly spec: Origin;
  readonly problems: Problems;
  /** Holds the system that an event leaves to the rules of any other. */
  readonly check: (system: SddfSystem, settings: Settings) => void;
}

/** Undefined for a point that is measured in its steady state. */
export function resolveTimeline(settings: Settings, scope: EventScope): Timeline | undefined {
  const { point, problems, spec } = scope;
  const durationMs = settings.get<number | null>(DURATION, null);
  const names = settings.keysUnder(EVENTS);
  const error = (path: string, message: string): void =>
    problems.error(settings.originOf(path, EVENTS) ?? spec, `${path}: ${message}`);
  if (names.length > 0 && (durationMs === null || point.system.stack === 'linux')) {
    error(
      `${EVENTS}.${names[0]}`,
      durationMs === null
        ? `an event needs a run of a set length. Give ${DURATION}.`
        : 'nothing can change while Linux runs. Move the events into a variant with stack: sddf.',
    );
    settings.markRead(EVENTS);
  }
  if (names.length > LIMITS.events) {
    error(EVENTS, `there are ${names.length} events; the limit is ${LIMITS.events}. Split the run.`);
    problems.throwIfAny();
  }
  settings.skip(`only a run of a set length has intervals. Give ${DURATION}.`, INTERVAL);
  if (durationMs === null) return undefined;
  const intervalMs = settings.get(INTERVAL, durationMs / USUAL_INTERVALS);
  if (durationMs / intervalMs > LIMITS.intervals)
    error(
      INTERVAL,
      `${intervalMs} makes more than the limit of ${LIMITS.intervals} intervals. Use at least ${durationMs / LIMITS.intervals}.`,
    );
  const events = point.system.stack === 'sddf' ? resolveEvents(settings, point.system, durationMs, scope) : [];
  const timeline = { durationUs: 1000 * durationMs, intervalUs: 1000 * intervalMs, events };
  const sparse = sparseTraffic({ ...point, timeline }, timeline.durationUs);
  if (sparse !== undefined)
    problems.warn(
      settings.originOf(DURATION) ?? spec,
      `${DURATION}: in ${durationMs} ms, ${sparse.name} is sent fewer than ${FEWEST_PACKETS} packets, so its figures mean little. Raise the duration, or the load.`,
    );
  return timeline;
}

/** A client or flow that gets too few packets, even at its highest load. */
function sparseTraffic(point: Point, durationUs: number): ClientTraffic | undefined {
  const loaded = loadedTrafficOf(point);
  const busy = loaded.filter(
    ({ loadMbps, packetBytes }) => ((loadMbps ?? Infinity) * durationUs) / (8 * packetBytes) >= FEWEST_PACKETS,
  );
  const names = new Set(busy.map(({ name }) => name));
  return loaded.find(({ name }) => !names.has(name));
}

function resolveEvents(settings: Settings, start: SddfSystem, durationMs: number, scope: EventScope): SystemEvent[] {
  const timeOf = (name: string): number => settings.get(`${EVENTS}.${name}.at_ms`, NaN);
  const events: SystemEvent[] = [];
  const plain = settings.without(EVENTS);
  const byEvent = groupBy(settings.inForce, ({ path }) => path.split('.', 2).join('.'));
  // Only the last word on each path is kept, so that an event costs the same however many came before.
  const latest = new Map<string, { readonly change: Assignment; readonly name: string; readonly atMs: number }>();
  for (const name of settings.keysUnder(EVENTS).sort((a, b) => timeOf(a) - timeOf(b))) {
    const path = `${EVENTS}.${name}`;
    const fail: Fail = (key, message) => {
      const full = `${path}${key && '.'}${key}`;
      scope.problems.error(settings.originOf(full, path, `${path}.at_ms`) ?? scope.spec, `${full}: ${message}`);
      for (const own of byEvent.get(path) ?? []) settings.read.add(own);
    };
    const warn = (message: string): void =>
      scope.problems.warn(settings.originOf(`${path}.at_ms`) ?? scope.spec, `${path}: ${message}`);
    const atMs = timeOf(name);
    if (Number.isNaN(atMs)) fail('', 'it has no time. Give it "at_ms", or check its name.');
    else if (atMs >= durationMs)
      fail('at_ms', `${atMs} is not before the run's end at ${durationMs} ms. Lower it, or raise ${DURATION}.`);

    const changes = changesOf(byEvent.get(path) ?? [], settings, `${path}.set.`, fail);
    for (const change of changes.keys()) {
      const rival = [...latest.values()].find(
        (each) => each.atMs === atMs && each.name !== name && overlap(each.change.path, change.path),
      );
      if (rival)
        warn(
          `${rival.name} also sets ${change.path} at ${atMs} ms, and the later in the file wins. Give them different times.`,
        );
      latest.delete(change.path);
      latest.set(change.path, { change, name, atMs });
    }
    const current = plain.with([...latest.values()].map(({ change }) => change));
    const before = events.at(-1)?.system ?? start;
    const system = resolveSystem(current, scope.plugins) as SddfSystem;
    for (const read of current.read) settings.read.add(changes.get(read) ?? read);
    for (const [change, own] of changes) {
      if (change.value === null) settings.read.add(own);
      else settings.skip(current.whySkipped(change), own.path);
    }
    scope.check(system, current);
    const woken = system.clients.find(({ app }, i) => app !== before.clients[i].app);
    if (woken !== undefined)
      fail(
        'set',
        `${woken.name} is idle, and cannot be given an application while running. Start it with load_mbps: 0.`,
      );

    const restart = restartOf(settings, path, scope.point, fail);
    if (changes.size === 0 && settings.originOf(`${path}.restart`) === undefined)
      fail('', 'it does nothing. Give it "set" or "restart".');
    const nics = swappedNics(before, system, [...changes.keys()]);
    const { costs, clockMhz } = scope.point.platform;
    const swap =
      nics.length === 0 ? undefined : { nics, costUs: settings.get(`${path}.cost_us`, costs.swapCycles / clockMhz) };
    settings.skip("only a swap of the Tx policy, or of a client's limit, has a cost. Remove it.", `${path}.cost_us`);
    const used = [...changes.keys()].filter((change) => current.read.has(change) || change.value === null);
    for (const change of used.filter((each) => isOverruled(each, current)))
      warn(`${change.path} changes nothing, as every NIC has that setting of its own. Set it under ${NICS}.`);
    if (used.length > 0 && swap === undefined && isDeepStrictEqual(before, system))
      warn('what it sets is so already, and so changes nothing. Check its values.');
    events.push({ name, atUs: 1000 * atMs, system, swap, restart });
  }
  return events;
}

/** A `*` stands for any name. */
function overlap(path: string, other: string): boolean {
  const keys = other.split('.');
  return path.split('.').every((key, i) => key === keys[i] || key === '*' || keys[i] === '*');
}

/** The system's own Tx mux is only the default for those of its NICs. */
function isOverruled({ path }: Assignment, settings: Settings): boolean {
  const nics = path.startsWith('system.tx_mux.') ? settings.namesIn(NICS) : [];
  return nics.length > 0 && nics.every((nic) => settings.originOf(`${NICS}.${nic}${path.slice('system'.length)}`));
}

/** What an event sets, as settings of the system, each with the event's own that it came from. */
function changesOf(
  all: readonly Assignment[],
  settings: Settings,
  prefix: string,
  fail: Fail,
): Map<Assignment, Assignment> {
  const changes = new Map<Assignment, Assignment>();
  for (const own of all) {
    if (!own.path.startsWith(prefix) || own.value === PRESENT) continue;
    const path = own.path.slice(prefix.length);
    const member = memberOf(path);
    const names = member ? settings.namesIn(member.section.path) : [];
    if (member === undefined || member.name === '*' || names.includes(member.name))
      changes.set({ ...own, path, resets: false }, own);
    else fail(`set.${path}`, `there is no ${member.section.noun} "${member.name}". ${suggest(member.name, names)}`);
  }
  return new Map(wildcardsFirst([...changes.keys()]).map((change) => [change, changes.get(change) ?? change]));
}

function restartOf(settings: Settings, path: string, { system, platform }: Point, fail: Fail): SystemEvent['restart'] {
  const name = settings.get<string | null>(`${path}.restart`, null);
  settings.skip('only a client that is restarted is down. Name one as "restart".', `${path}.down_ms`);
  if (name === null) return undefined;
  const client = system.clients.findIndex((each) => each.name === name);
  if (client < 0)
    fail(
      'restart',
      `there is no client "${name}". ${suggest(
        name,
        system.clients.map((each) => each.name),
      )}`,
    );
  else if (system.clients[client].transport === 'tcp')
    fail(
      'restart',
      `${name} speaks TCP, and no handshake is simulated that would connect it again. Use transport: udp for it.`,
    );
  const downMs = settings.get(`${path}.down_ms`, platform.costs.restartCycles / platform.clockMhz / 1000);
  return { client, downUs: 1000 * downMs };
}

/** To name a Tx mux's setting is to swap it, even for one that is the same. */
function swappedNics(before: SddfSystem, after: SddfSystem, changes: readonly Assignment[]): number[] {
  const { nics, clients } = wiringOf(after);
  const named = (path: string): boolean => changes.some((change) => change.path.startsWith(`${path}.`));
  return nicsOf(after).flatMap((_, i) => {
    const retuned = clients.some(({ nic, config }, at) => {
      const was = before.clients[at];
      const changed = config.limitMbps !== was.limitMbps || config.weight !== was.weight;
      return (
        nic === nics[i] && (changed || changes.some(({ path }) => path === `${CLIENTS}.${config.group}.limit_mbps`))
      );
    });
    return retuned || named('system.tx_mux') || named(nics[i].txMux.path) ? [i] : [];
  });
}
