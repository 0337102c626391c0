import { brief } from '../../io/text.js';
import type { Point, SddfClient, SddfSystem } from '../../sim/config.js';
import type { Measurement, QueueMeasurement, TrafficMeasurement } from '../../sim/measurement.js';

export type Bottleneck =
  'none' | 'wire' | 'cpu' | 'driver-budget' | 'rx-queue' | 'rx-buffers' | 'tx-buffers' | 'bandwidth-limit' | 'stalled';

export interface Diagnosis {
  readonly bottleneck: Bottleneck;
  readonly client: string;
  /** A sentence, with the counters that show it. */
  readonly reason: string;
  /** The other client whose queue holds the shared Rx buffers. */
  readonly hog?: string;
  /** The component that has run out of budget. */
  readonly throttled?: string;
}

/** Below this loss, a client has all that it asked for. */
const LOSS_PCT = 0.01;
const SATURATED_IDLE_PCT = 2;
const NO_QUEUE: QueueMeasurement = { name: '', capacity: Infinity, meanLength: 0, maxLength: 0 };

/** What limits each client, with the one that limits the point first. */
export function diagnose(point: Point, measurement: Measurement): Diagnosis[] {
  const counters = new Counters(point, measurement);
  const all = measurement.clients.map((traffic, i) => ({ traffic, diagnosis: counters.diagnose(i) }));
  return all
    .sort((a, b) => rank(a.diagnosis) - rank(b.diagnosis) || (b.traffic.lossPct ?? 0) - (a.traffic.lossPct ?? 0))
    .map(({ diagnosis }) => diagnosis);
}

/** A client that only suffers from another's backlog, or from the wire, comes after one with a cause of its own. */
function rank({ bottleneck, hog }: Diagnosis): number {
  if (bottleneck === 'stalled') return 0;
  if (bottleneck === 'rx-buffers' && hog !== undefined) return 2;
  if (bottleneck === 'wire') return 3;
  if (bottleneck === 'none') return 4;
  return 1;
}

type Finding = Omit<Diagnosis, 'client'> | undefined;

/** Queues overflow upstream of whatever is slow, so the checks run from the causes to the symptoms. */
class Counters {
  constructor(
    private readonly point: Point,
    private readonly measurement: Measurement,
  ) {}

  diagnose(index: number): Diagnosis {
    const { system } = this.point;
    const traffic = this.measurement.clients[index];
    const hog = system.stack === 'sddf' ? this.hog(system, traffic.name) : undefined;
    const found =
      this.stalled(traffic, hog) ??
      (system.stack === 'sddf' ? this.limited(system.clients[index], traffic) : undefined) ??
      this.served(traffic) ??
      this.saturated(traffic) ??
      (system.stack === 'sddf'
        ? (this.driverBudget(system) ?? this.otherBudget(traffic) ?? this.txBuffers(system.clients[index]))
        : undefined) ??
      this.receiveSide(traffic, hog);
    const held =
      hog === undefined || ['none', 'wire', 'stalled'].includes(found.bottleneck) ? '' : ` ${this.holding(hog)}`;
    return {
      ...found,
      client: traffic.name,
      reason: found.reason + held,
      hog: held === '' && found.bottleneck !== 'stalled' ? undefined : hog,
    };
  }

  private stalled({ name, deliveredPackets }: TrafficMeasurement, hog: string | undefined): Finding {
    if (deliveredPackets > 0) return undefined;
    const stall = (why: string): Finding => ({ bottleneck: 'stalled', reason: `${name} delivers nothing: ${why}` });
    const unreturned = this.queue('driver_tx_free').meanLength;
    const sending = this.measurement.txWirePct > 0;
    if (unreturned >= 1 && !sending)
      return stall(
        `the Tx mux is stuck on a TxF queue that looks full, with ${brief(unreturned)} sent buffers unreturned behind it.`,
      );
    if (this.busiest(name).idlePct < SATURATED_IDLE_PCT) return stall(this.coreSentence(name));
    if (hog !== undefined) return stall(this.holding(hog));
    const [place, count] = this.worstDrop(name);
    if (['refused', 'overwritten', 'corrupt_on_wire'].includes(place))
      return stall(`its packets are all ${place.replaceAll('_', ' ')} (${count} of them).`);
    const stuck = ['tx_used', 'backlog', 'client_rx_used', 'rx_used']
      .map((queue) => this.queue(`${name}.${queue}`))
      .find(({ meanLength }) => meanLength >= 1);
    const empty = ['tx_free', 'client_rx_free']
      .map((queue) => this.queue(`${name}.${queue}`))
      .find(({ maxLength }) => maxLength === 0);
    const starved = empty === undefined ? '' : `, and no buffer ever comes back to ${empty.name}`;
    return stall(
      stuck === undefined
        ? `no packet gets through${starved}.`
        : `${brief(stuck.meanLength)} packets stand in ${stuck.name}${starved}.`,
    );
  }

  private limited({ name, limitMbps, packetBytes }: SddfClient, { throughputMbps }: TrafficMeasurement): Finding {
    const frameMbps = (throughputMbps * Math.max(60, packetBytes + 42)) / packetBytes;
    if (
      limitMbps === null ||
      frameMbps < 0.97 * limitMbps ||
      this.queue(`${name}.tx_used`).meanLength + this.queue(`${name}.mux_tx_used`).meanLength < 1
    )
      return undefined;
    return {
      bottleneck: 'bandwidth-limit',
      reason: `The Tx mux holds ${name} to its limit of ${limitMbps} Mb/s of frames, which is ${brief(throughputMbps)} Mb/s of payload.`,
    };
  }

  /** Nothing on the board holds the client back. */
  private served({ name, requestedMbps, deliveredPackets, drops }: TrafficMeasurement): Finding {
    const { settled, txWirePct } = this.measurement;
    const lostPct = (...places: string[]): number =>
      (100 * places.reduce((sum, place) => sum + (place in drops ? drops[place] : 0), 0)) / deliveredPackets;
    const wire = (reason: string): Finding => ({ bottleneck: 'wire', reason });
    if (txWirePct > (requestedMbps === null ? 95 : 99.8) && this.queue('nic_tx').meanLength > 100)
      return wire(`The wire out of the board is ${brief(txWirePct)}% busy.`);
    if (requestedMbps === null || !settled) return undefined;
    const onBoardPct = lostPct('nic_rx', 'rx_used', 'copier', 'socket');
    if (lostPct('switch') > LOSS_PCT && onBoardPct < 0.2)
      return wire("More is offered than the wire carries, so the switch's buffer is full and drops the rest.");
    if (onBoardPct > LOSS_PCT) return undefined;
    const own = lostPct('overwritten', 'refused', 'corrupt_on_wire') > 0;
    return {
      bottleneck: 'none',
      reason: own
        ? `Nothing limits ${name}, but it spoils some of its own packets.`
        : `Nothing limits ${name}: all of its load is delivered.`,
    };
  }

  private saturated({ name }: TrafficMeasurement): Finding {
    const { idlePct } = this.busiest(name);
    return idlePct < SATURATED_IDLE_PCT
      ? { bottleneck: 'cpu', reason: `The CPU limits ${name}: ${this.coreSentence(name)}` }
      : undefined;
  }

  private driverBudget({ driver, txDriver }: SddfSystem): Finding {
    const [ring, waiting] = [this.queue('nic_rx'), this.queue('driver_tx_used')];
    const overrun = ring.maxLength >= ring.capacity || waiting.meanLength > ring.capacity / 2;
    for (const [name, scheduling] of [
      ['tx_driver', txDriver],
      ['driver', driver],
    ] as const) {
      const counted = this.measurement.components.find((component) => component.name === name);
      if (
        scheduling === null ||
        counted === undefined ||
        !overrun ||
        counted.throttledPct < 100 * 0.8 * (1 - scheduling.budgetUs / scheduling.periodUs)
      )
        continue;
      if (counted.throttledPct === 0 || (name === 'tx_driver' && waiting.meanLength <= ring.capacity / 2)) continue;
      const budget = `${scheduling.budgetUs} µs in every ${scheduling.periodUs}`;
      return {
        bottleneck: 'driver-budget',
        throttled: name,
        reason: `The driver's budget of ${budget} is too small: it is throttled ${brief(counted.throttledPct)}% of the time, with packets waiting.`,
      };
    }
    return undefined;
  }

  private otherBudget({ name }: TrafficMeasurement): Finding {
    const worst = this.path(name)
      .filter((each) => !/^(tx_)?driver$/.test(each.name))
      .sort((a, b) => b.throttledPct - a.throttledPct)[0];
    if (worst.throttledPct < 20) return undefined;
    return {
      bottleneck: 'cpu',
      throttled: worst.name,
      reason: `${worst.name} runs out of CPU budget: it is throttled ${brief(worst.throttledPct)}% of the time.`,
    };
  }

  private txBuffers({ name, queues }: SddfClient): Finding {
    const [backlog, received] = [this.queue(`${name}.backlog`), this.queue(`${name}.client_rx_free`)];
    const blocked =
      backlog.meanLength > 0.4 * Math.min(received.capacity, backlog.capacity) ||
      backlog.meanLength > 0.5 * backlog.maxLength;
    if (backlog.maxLength < 2 || !blocked) return undefined;
    const short =
      queues.txUsed < queues.txFree
        ? `its TxU holds only ${this.queue(`${name}.tx_used`).capacity}`
        : `it has only ${this.queue(`${name}.tx_free`).capacity} Tx buffers`;
    return {
      bottleneck: 'tx-buffers',
      reason: `${name} waits to transmit: ${short}, and ${brief(backlog.meanLength)} packets stand in its backlog until sent ones come back.`,
    };
  }

  private receiveSide({ name }: TrafficMeasurement, hog: string | undefined): NonNullable<Finding> {
    const [place] = this.worstDrop(name, 'switch');
    const full = place === 'nic_rx' ? this.queue('driver_rx_used') : this.queue(`${name}.${place}`);
    if (place === '') return { bottleneck: 'cpu', reason: `${name} falls behind: ${this.coreSentence(name)}` };
    if (
      place === 'copier' ||
      (hog === undefined &&
        this.queue(`${name}.client_rx_free`).capacity < 32 &&
        this.queue(`${name}.rx_used`).meanLength > 32)
    ) {
      return {
        bottleneck: 'rx-buffers',
        reason: `${name}'s ${this.queue(`${name}.client_rx_free`).capacity} Rx buffers run out.`,
      };
    }
    const pool = this.queue('driver_rx_free').capacity;
    if (full.maxLength >= full.capacity && (place !== 'nic_rx' || full.capacity < pool)) {
      return {
        bottleneck: 'rx-queue',
        reason: `Packets come in batches that are larger than the ${full.capacity} that ${full.name} holds, although there is CPU to spare.`,
      };
    }
    return { bottleneck: 'rx-buffers', reason: `The NIC has no free Rx buffer when ${name}'s packets arrive.` };
  }

  private hog({ clients }: SddfSystem, victim: string): string | undefined {
    const pool = this.queue('driver_rx_free').capacity;
    return clients.find(({ name }) => name !== victim && this.queue(`${name}.rx_used`).meanLength > pool / 2)?.name;
  }

  private holding(hog: string): string {
    return `${hog}'s RxU holds ${brief(this.queue(`${hog}.rx_used`).meanLength)} of the ${this.queue('driver_rx_free').capacity} shared Rx buffers.`;
  }

  private coreSentence(client: string): string {
    const { core, idlePct } = this.busiest(client);
    const top = this.measurement.components.filter((each) => each.core === core).sort((a, b) => b.cycles - a.cycles)[0];
    return `core ${core} is ${brief(100 - idlePct)}% busy, and ${top.name} takes the most of it.`;
  }

  /** The components that a client's packets go through. */
  private path(client: string): Measurement['components'] {
    const own = [
      client,
      `${client}.copier`,
      `${client}.tx_copier`,
      'driver',
      'tx_driver',
      'rx_mux',
      'tx_mux',
      'softirq',
    ];
    return this.measurement.components.filter(({ name }) => own.includes(name));
  }

  private busiest(client: string): Measurement['cores'][number] {
    const cores = this.path(client).map(({ core }) => core);
    return this.measurement.cores.filter(({ core }) => cores.includes(core)).sort((a, b) => a.idlePct - b.idlePct)[0];
  }

  private worstDrop(client: string, except = ''): [place: string, count: number] {
    const drops = Object.entries(this.measurement.clients.find(({ name }) => name === client)?.drops ?? {});
    return drops.filter(([place]) => place !== except).sort((a, b) => b[1] - a[1])[0] ?? ['', 0];
  }

  private queue(name: string): QueueMeasurement {
    return this.measurement.queues.find((queue) => queue.name === name) ?? NO_QUEUE;
  }
}
