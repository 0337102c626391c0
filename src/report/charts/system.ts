import { printable } from '../../io/text.js';
import { groupBy } from '../../results/table.js';
import type { LaidPd, LaidQueue, SystemLayout } from '../../spec/layout.js';
import { queuesOf, roleOf } from '../system.js';
import { type Chart, colourBy, figure, TOOLTIP } from './theme.js';
import type { Datum, Mark, Place, Unit } from './vega-lite.js';

const BOX = { width: 220, height: 36 };
const CELL = { width: 310, height: 46 };
const LEFT = 70;
const TOP = 24;
const LANES = 5;
const LANE_PX = 7;
const SERIES = { rx: 'Rx queue', tx: 'Tx queue' };

/** A PD, and the middle of its box in pixels. */
interface Placed {
  readonly pd: LaidPd;
  readonly x: number;
  readonly y: number;
}

/** The PDs, with a column for each core and the highest priority on top. Rx queues run on their left, and Tx queues on their right. */
export function systemChart(layout: SystemLayout, title: string, oneColumn = false): Chart {
  const used = [...new Set(layout.pds.map(({ core }) => core))].sort((a, b) => a - b);
  const merged = oneColumn && used.length > 1;
  const cores = merged ? used.slice(0, 1) : used;
  const xOf = (core: number): number => LEFT + CELL.width * (Math.max(0, cores.indexOf(core)) + 0.5);
  const placed: Placed[] = [];
  const labels = (merged ? [] : cores).map((core) => ({ x: xOf(core), y: TOP / 2, text: `core ${core}` }));
  let height = TOP;
  const highestFirst = layout.pds.toSorted((a, b) => b.priority - a.priority);
  for (const [priority, pds] of groupBy(highestFirst, (pd) => String(pd.priority))) {
    const columns = [...groupBy(pds, ({ core }) => String(xOf(core))).values()];
    const yOf = (row: number): number => height + CELL.height * (row + 0.5);
    labels.push({ x: LEFT / 2, y: yOf(0), text: `priority ${priority}` });
    placed.push(...columns.flatMap((own) => own.map((pd, row) => ({ pd, x: xOf(pd.core), y: yOf(row) }))));
    height += CELL.height * Math.max(...columns.map(({ length }) => length));
  }

  const at: Place = {
    x: { field: 'x', type: 'quantitative', scale: null, axis: null },
    y: { field: 'y', type: 'quantitative', scale: null, axis: null },
  };
  const color = colourBy(Object.values(SERIES));
  const lanes = new Lanes();
  const routes = layout.queues.map((queue, i) => routeOf(queue, i, placed, lanes));
  const text = (values: Datum[], style: Omit<Mark, 'type'>): Unit => ({
    data: { values },
    mark: { type: 'text', limit: BOX.width - 8, ...style },
    encoding: { ...at, text: { field: 'text' } },
  });
  const boxes = placed.map(({ pd, x, y }) => ({
    x: x - BOX.width / 2,
    x2: x + BOX.width / 2,
    y: y - BOX.height / 2,
    y2: y + BOX.height / 2,
    note: `${nameOf(pd)}: core ${pd.core}, priority ${pd.priority}, ${factsOf(pd, layout)}`,
  }));
  const layer: Unit[] = [
    {
      data: { values: routes.flat() },
      mark: { type: 'line', strokeWidth: 1.5, aria: false },
      encoding: { ...at, color, detail: { field: 'queue' }, order: { field: 'step' } },
    },
    {
      data: { values: boxes },
      mark: { type: 'rect', fill: '#f3f5f7', stroke: '#888', cornerRadius: 4 },
      encoding: { ...at, x2: { field: 'x2' }, y2: { field: 'y2' }, ...TOOLTIP },
    },
    {
      data: { values: routes.flatMap((route) => route.slice(-1)) },
      mark: { type: 'point', filled: true, size: 70, opacity: 1 },
      encoding: { ...at, color, shape: { field: 'arrow', type: 'nominal', scale: null }, ...TOOLTIP },
    },
    text(labels, { color: '#555' }),
    text(
      placed.map(({ pd, x, y }) => ({ x, y: y - 7, text: merged ? `${nameOf(pd)}, core ${pd.core}` : nameOf(pd) })),
      { fontWeight: 'bold', fontSize: 12 },
    ),
    text(
      placed.map(({ pd, x, y }) => ({ x, y: y + 8, text: factsOf(pd, layout) })),
      { fontSize: 10.5 },
    ),
  ];
  const variant = layout.variant === 'default' ? '' : ` Variant: ${layout.variant}.`;
  const notes = [`Each PD has its budget and period, and the sizes of its queues of used buffers.${variant}`];
  return { ...figure('system', title, notes, [{ width: LEFT + CELL.width * cores.length, height, layer }]), zoom: [] };
}

function nameOf(pd: LaidPd): string {
  const name = pd.pd ?? pd.name;
  const role = roleOf(pd);
  return printable(name.endsWith(role) ? name : `${name} (${role})`);
}

function factsOf(pd: LaidPd, layout: SystemLayout): string {
  return [`${pd.budgetUs}/${pd.periodUs} µs`, queuesOf(pd, layout)].filter(Boolean).join(', ');
}

interface Span {
  /** Queues that share a mux may share a lane. */
  readonly hub: Placed;
  readonly top: number;
  readonly bottom: number;
}

/** The lanes beside each column, given out so that no two queues run on top of each other while one is free. */
class Lanes {
  private readonly taken: (Span & { readonly edge: number; readonly lane: number })[] = [];

  take(edge: number, span: Span): number {
    const rivals = this.taken.filter(
      (other) => other.edge === edge && other.hub !== span.hub && other.top < span.bottom && span.top < other.bottom,
    );
    const free = Array.from({ length: LANES }, (_, lane) => lane).find((lane) =>
      rivals.every((other) => other.lane !== lane),
    );
    const lane = free ?? rivals.length % LANES;
    this.taken.push({ ...span, edge, lane });
    return lane;
  }
}

/** A queue leaves its producer sideways, and runs along a lane beside its consumer's column. */
function routeOf({ from, to, side, size }: LaidQueue, queue: number, placed: readonly Placed[], lanes: Lanes): Datum[] {
  const start = placed.find(({ pd }) => pd.name === from) ?? placed[0];
  const end = placed.find(({ pd }) => pd.name === to) ?? placed[0];
  const outward = side === 'rx' ? -1 : 1;
  const edge = ({ x }: Placed, towards: number): number => x + (towards * BOX.width) / 2;
  const span = { hub: side === 'rx' ? start : end, top: Math.min(start.y, end.y), bottom: Math.max(start.y, end.y) };
  const lane = edge(end, outward) + outward * LANE_PX * (2 + lanes.take(edge(end, outward), span));
  const corners = [
    [edge(start, Math.sign(lane - start.x)), start.y + 7],
    [lane, start.y + 7],
    [lane, end.y - 7],
    [edge(end, outward) + 4 * outward, end.y - 7],
  ];
  const arrow = side === 'rx' ? 'triangle-right' : 'triangle-left';
  const note = printable(`${from} to ${to}: a queue of ${size}`);
  return corners.map(([x, y], step) => ({ x, y, step, queue, series: SERIES[side], arrow, note }));
}
