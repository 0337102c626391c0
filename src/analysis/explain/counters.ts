import { brief } from '../../io/text.js';
import type { ComponentMeasurement, CoreMeasurement, Measurement, QueueMeasurement } from '../../sim/measurement.js';

const SATURATED_IDLE_PCT = 2;
const NO_QUEUE: QueueMeasurement = { name: '', capacity: Infinity, meanLength: 0, maxLength: 0 };
const SHARED = ['driver', 'tx_driver', 'rx_mux', 'tx_mux', 'softirq'];

/** A measurement, as one client sees it. */
export class Counters {
  constructor(
    readonly measurement: Measurement,
    readonly client: string,
  ) {}

  queue(name: string): QueueMeasurement {
    return this.measurement.queues.find((queue) => queue.name === name) ?? NO_QUEUE;
  }

  /** One of the client's own queues. */
  own(name: string): QueueMeasurement {
    return this.queue(`${this.client}.${name}`);
  }

  component(name: string): ComponentMeasurement | undefined {
    return this.measurement.components.find((component) => component.name === name);
  }

  /** The components that its packets go through. */
  get path(): ComponentMeasurement[] {
    const names = [...['', '.copier', '.tx_copier'].map((part) => this.client + part), ...SHARED];
    return this.measurement.components.filter(({ name }) => names.includes(name));
  }

  /** Whether a core on its path is never idle. */
  get saturated(): boolean {
    return this.busiest.idlePct < SATURATED_IDLE_PCT;
  }

  get coreSentence(): string {
    const { core, idlePct } = this.busiest;
    const top = this.measurement.components.filter((each) => each.core === core).sort((a, b) => b.cycles - a.cycles)[0];
    return `core ${core} is ${brief(100 - idlePct)}% busy, and ${top.name} takes the most of it.`;
  }

  /** The other client, if any, whose queue holds most of the shared Rx buffers. */
  get hog(): string | undefined {
    return this.measurement.clients.find(
      ({ name }) => name !== this.client && this.queue(`${name}.rx_used`).meanLength > this.pool / 2,
    )?.name;
  }

  get hogSentence(): string {
    const held = this.queue(`${this.hog}.rx_used`).meanLength;
    return `${this.hog}'s RxU holds ${brief(held)} of the ${this.pool} shared Rx buffers.`;
  }

  get pool(): number {
    return this.queue('driver_rx_free').capacity;
  }

  worstDrop(except = ''): [place: string, count: number] {
    const drops = Object.entries(this.measurement.clients.find(({ name }) => name === this.client)?.drops ?? {});
    return drops.filter(([place]) => place !== except).sort((a, b) => b[1] - a[1])[0] ?? ['', 0];
  }

  get busiest(): CoreMeasurement {
    const cores = this.path.map(({ core }) => core);
    return this.measurement.cores.filter(({ core }) => cores.includes(core)).sort((a, b) => a.idlePct - b.idlePct)[0];
  }
}
