import { printable } from '../../io/text.js';
import { LOAD } from '../../results/metrics.js';
import { type Cell, groupBy, keyOf, type Row, TOTAL_LOAD } from '../../results/table.js';
import type { ScaleName } from '../../spec/presentation-schema.js';
import { columnTitle, describeSetting, type Labels } from '../labels.js';
import { PAPER_PANEL } from './paper.js';
import { type Asked, askedOf, inRange, type Scales } from './scales.js';
import { colourBy, label, namesAxis, panelSize, RAMP, type Size } from './theme.js';
import type { BySeries, Datum, Position } from './vega-lite.js';

export const PERCENTILE = 'percentile';
const TOTAL_LOAD_TITLE = 'Total requested load (Mb/s)';
const MAX_SERIES = 10;
const MAX_PANELS = 16;
const MAX_MARKS = 1500;
const DENSE_MARKS = 15_000;

/** What a chart is drawn from: one row for each point and client, core, stage or component. */
export interface Source {
  readonly rows: readonly Row[];
  /** The hardware's rows, in the same shape. */
  readonly hardware: readonly Row[];
  /** The rows of `results` for the same points. */
  readonly results: readonly Row[];
  readonly swept: readonly string[];
  /** These three are chosen from what varies, where they are not given. */
  readonly x?: string;
  readonly color?: string;
  readonly panel?: string;
  /** What a line runs along, where x is no setting. */
  readonly along?: string;
  readonly scales?: Scales;
  /** How many clients each get the swept load, where that gives the total load. */
  readonly loadedClients?: number;
  /** Its lines may have many points. */
  readonly dense?: boolean;
  /** Nothing but panels may be left out. */
  readonly whole?: boolean;
  readonly labels: Labels;
  readonly paper: boolean;
  readonly kindOf: (component: string) => string;
}

export interface Panel {
  readonly heading: string;
  readonly rows: readonly Row[];
  readonly hardware: readonly Row[];
}

/** Shares out whatever varies in some rows among the x axis, the colours and the panels. */
export class Layout {
  readonly x: string;
  readonly xValues: readonly (string | number)[];
  readonly numeric: boolean;
  readonly series: readonly string[];
  readonly panels: readonly Panel[];
  readonly size: Size;
  readonly paper: boolean;
  readonly scales: Scales;
  private readonly loadedClients: number;
  /** What had to be left out, as "Showing 10 of 16 series". */
  readonly thinned: string[] = [];
  private readonly seriesColumn: string;
  /** Its series are the values of a number. */
  private readonly ramp: boolean;
  private readonly labels: Labels;

  /** `inner` is the column that tells a point's rows apart. It takes the colours where it varies, or where `stacked`. */
  constructor(source: Source, inner: string, stacked = false) {
    const { rows, swept } = source;
    this.labels = source.labels;
    this.paper = source.paper;
    this.scales = source.scales ?? {};
    this.loadedClients = source.loadedClients ?? 1;
    const count = (...columns: string[]): number => new Set(rows.map((row) => keyOf(row, columns))).size;
    const complete = (column: string): boolean => rows.every((row) => row[column] !== null);
    const varying = swept.filter((column) => count(column) > 1);
    const axes = varying
      .filter((column) => complete(column) && !['client', source.color, source.panel].includes(column))
      .sort((a, b) => count(b) - count(a));
    this.x =
      source.x ??
      source.along ??
      axes.find((column) => column === LOAD) ??
      axes.at(0) ??
      varying.find((column) => column === LOAD) ??
      'variant';
    // A column that only moves with the ones before it adds nothing.
    const given = [source.color ?? [], source.panel ?? []].flat();
    const others = [...given];
    for (const column of ['variant', ...varying].filter((each) => !given.includes(each))) {
      const separate =
        column === 'variant' && this.x !== column
          ? count(column) > 1
          : count(this.x, ...others, column) > count(this.x, ...others);
      if (separate) others.push(column);
    }
    const innerVaries = count(inner) > 1 && ![this.x, ...given].includes(inner);
    const first = others.find((column) => column !== source.panel);
    const colour = source.color ?? (stacked || innerVaries || first === undefined ? inner : first);
    if (others.includes(colour)) others.splice(others.indexOf(colour), 1);
    if (innerVaries && colour !== inner) others.push(inner);
    this.seriesColumn = colour;
    this.ramp = colour.includes('.') && count(colour) > 2 && rows.every((row) => typeof row[colour] === 'number');

    const ordered = this.ramp ? rows.toSorted((a, b) => Number(a[colour]) - Number(b[colour])) : rows;
    const names = [...new Set(ordered.map((row) => this.seriesOf(row)))];
    this.series = stacked || colour === inner ? names : this.thin(names, MAX_SERIES, 'series');
    const groups = this.thin([...groupBy(rows, (row) => keyOf(row, others))], MAX_PANELS, 'panels');
    // Bars have a slot for each value, and no scale that could leave some out.
    const within = stacked ? rows.filter((row) => inRange(row[this.x], this.asked('x'))) : rows;
    const values = [...new Set((within.length > 0 ? within : rows).map((row) => this.xOf(row)))];
    this.numeric = this.x === PERCENTILE || (values.length > 1 && values.every((value) => typeof value === 'number'));
    if (this.numeric) values.sort((a, b) => Number(a) - Number(b));
    const room = Math.max(12, Math.floor(MAX_MARKS / groups.length / this.series.length));
    const most =
      source.dense === true && this.numeric
        ? Math.min((DENSE_MARKS / MAX_MARKS) * room, 1000)
        : Math.min(room, stacked || !this.numeric ? 40 : 200);
    this.xValues = source.whole === true ? values : this.thin(values, most, 'x values');
    const shown = new Set(this.xValues);
    const inSeries = (row: Row): boolean => this.series.includes(this.seriesOf(row));
    this.panels = groups.map(([key, own]) => ({
      heading: others
        .flatMap((column) => ((own[0][column] ?? null) === null ? [] : this.describe(column, own[0][column])))
        .join(', '),
      rows: own.filter((row) => inSeries(row) && shown.has(this.xOf(row))),
      hardware: source.hardware.filter(
        (row) => keyOf(row, others) === key && inSeries(row) && (this.numeric || shown.has(this.xOf(row))),
      ),
    }));
    const size = source.paper ? PAPER_PANEL : panelSize(this.panels.length);
    this.size =
      this.numeric || source.paper || source.whole === true
        ? size
        : { ...size, width: Math.max(size.width, 22 * this.xValues.length) };
  }

  asked(scale: ScaleName): Asked {
    return askedOf(this.scales, scale);
  }

  xOf(row: Row): string | number {
    const cell = row[this.x] ?? 'default';
    if (this.x === PERCENTILE) return nines(Number(cell));
    return typeof cell === 'string' ? label(this.labels(cell) ?? cell) : cell;
  }

  seriesOf(row: Row): string {
    return label(this.describe(this.seriesColumn, row[this.seriesColumn]));
  }

  /** The colour channel. */
  get colour(): BySeries {
    const channel = colourBy(this.series);
    return this.ramp ? { ...channel, scale: { domain: [...this.series], scheme: RAMP } } : channel;
  }

  /** A row as a mark's data, with a tooltip that ends in `told`. */
  datum(row: Row, value: number, told: string): Datum {
    const series = this.seriesOf(row);
    return {
      x: this.xOf(row),
      series,
      value,
      ...(row.extrapolation && { guess: true }),
      note: `${series}, ${this.describe(this.x, row[this.x])}: ${told}${row.extrapolation ? ' (extrapolation)' : ''}`,
    };
  }

  /** The x channel; `discrete` gives each value a slot of its own, as bars need. */
  xChannel(discrete = false): Position {
    const { range, log } = this.asked('x');
    if (this.x === PERCENTILE) return percentileChannel(range);
    const name = this.x === TOTAL_LOAD ? TOTAL_LOAD_TITLE : columnTitle(this.x, this.labels);
    const title = this.x === 'variant' ? null : name;
    if (discrete || !this.numeric) return namesAxis(this.xValues, this.size.width, title);
    const values = this.xValues as number[];
    const gaps = values.slice(1).map((value, i) => value - values[i]);
    const spreading = values.length > 3 && gaps.every((gap, i) => i === 0 || gap > 1.2 * gaps[i - 1]);
    const geometric = log ?? (spreading && values[0] > 0 && range === undefined);
    const ticks =
      range === undefined &&
      values.length <= 12 &&
      (geometric || gaps.every((gap) => Math.abs(gap / gaps[0] - 1) < 1e-6))
        ? { values }
        : {};

    return {
      field: 'x',
      type: 'quantitative',
      scale: {
        type: geometric ? 'log' : 'linear',
        zero: false,
        nice: false,
        ...(range ? { domain: [...range] } : { padding: 14 }),
      },
      axis: {
        title,
        ...ticks,
        ...(range && { tickCount: 6 }),
        labelExpr: "format(datum.value, ',')",
        grid: false,
        labelOverlap: true,
        labelFlush: false,
      },
    };
  }

  /** The x channel again, along the top, as the load of all clients. Undefined where that would say nothing new. */
  totalLoadChannel(): Position | undefined {
    if (this.x !== LOAD || !this.numeric || this.loadedClients < 2) return undefined;
    const x = this.xChannel();
    const labelExpr = `format(${this.loadedClients} * datum.value, ',')`;
    return { ...x, axis: { ...x.axis, orient: 'top', title: TOTAL_LOAD_TITLE, labelExpr } };
  }

  private describe(column: string, cell: Cell | undefined): string {
    if (column === 'time_ms') return `${cell} ms`;
    if (column === TOTAL_LOAD) return `${cell} Mb/s in all`;
    if (column === 'core') return typeof cell === 'number' ? `core ${cell}` : String(cell);
    if (['part', 'component', 'queue', 'stage'].includes(column)) return printable(String(cell));
    if (column === 'variant' || column === 'client') return this.labels(String(cell)) ?? printable(String(cell));
    return describeSetting(column, cell ?? 'default', this.labels);
  }

  /** At most `most` items, evenly spread, the first and the last among them. */
  private thin<Item>(items: readonly Item[], most: number, what: string): readonly Item[] {
    if (items.length <= most) return items;
    this.thinned.push(`Showing ${most} of ${items.length} ${what}`);
    return Array.from({ length: most }, (_, i) => items[Math.round((i * (items.length - 1)) / (most - 1))]);
  }
}

/** How many nines a percentile has, which spreads out the tail. */
function nines(percentile: number): number {
  return Number((2 - Math.log10(100 - percentile)).toFixed(4));
}

function percentileChannel([low, high]: readonly number[] = [0, 100]): Position {
  const domain = [nines(Math.min(low, 99)) - 0.1, nines(Math.min(high, 99.9)) + 0.1];
  const labelExpr = "'p' + format(100 - pow(10, 2 - datum.value), '.1~f')";
  const axis = { title: 'Percentile', values: [0, 50, 90, 99, 99.9].map(nines), labelExpr };
  return { field: 'x', type: 'quantitative', scale: { domain, nice: false }, axis };
}
