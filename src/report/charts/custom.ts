import { InputError } from '../../io/errors.js';
import { whyUnsafe } from '../../io/vega-lite.js';
import type { Row } from '../../results/table.js';
import type { ChartSpec, ScaleName } from '../../spec/presentation-schema.js';
import { columnTitle } from '../labels.js';
import type { Undrawn } from './general.js';
import type { Source } from './layout.js';
import type { Caption } from './lines.js';
import { PAPER_PANEL } from './paper.js';
import { ALL_AT_ZERO, askedOf, ZEROS_LEFT_OUT } from './scales.js';
import { type Chart, figure, panelSize } from './theme.js';
import type { Figure, Position, View } from './vega-lite.js';

type Channel = Partial<Position>;

/** The user's own Vega-Lite, with a table's rows as its data. */
export function customChart(source: Source, caption: Caption, spec: ChartSpec): Chart | Undrawn {
  const { rows, paper, swept, labels } = source;
  const { vega_lite: given = {} } = spec;
  // Stored results may have been edited since their spec was checked.
  const unsafe = whyUnsafe(given);
  if (unsafe !== null) throw new InputError(`the chart "${caption.name}": ${unsafe}.`);
  const onLogScales: Channel[] = [];
  const finished = (name: string, channel: Channel): Channel => {
    const { range, log } = askedOf(spec, name as ScaleName);
    const own = { ...channel };
    if (channel.type === 'quantitative' && channel.scale !== null && (range || log))
      own.scale = {
        ...channel.scale,
        ...(log && { type: 'log' }),
        ...(range && { domain: [...range], nice: false, zero: false, clamp: true }),
      };
    // The default title would show the field's backslashes.
    const path = swept.find((each) => escaped(each) === channel.field);
    if (path !== undefined && !('aggregate' in channel))
      own.title = channel.title === undefined ? columnTitle(path, labels) : channel.title;
    if (own.scale?.type !== 'log') return own;
    onLogScales.push(own);
    // A stack starts from 0, which a log scale does not have.
    return ['x', 'y'].includes(name) ? { ...own, stack: null } : own;
  };
  const revised = (key: string, value: unknown): unknown => {
    if (key === 'field' && typeof value === 'string' && swept.includes(value)) return escaped(value);
    if (key !== 'encoding' || !isObject(value)) return value;
    const each = (name: string, channel: unknown): unknown => {
      if (Array.isArray(channel)) return channel.map((item) => each(name, item));
      return isObject(channel) ? finished(name, channel) : channel;
    };
    return Object.fromEntries(Object.entries(value).map(([name, channel]) => [name, each(name, channel)]));
  };
  const { $schema, config, ...view } = JSON.parse(JSON.stringify(given), revised) as View &
    Pick<Figure, '$schema' | 'config'>;

  // Leaving rows out would change a mean, so zeros stay in an aggregate.
  const isZero = (row: Row, { field }: Channel): boolean =>
    typeof field === 'string' && row[field.replaceAll('\\.', '.')] === 0;
  const values = rows.filter((row) => !onLogScales.some((channel) => !channel.aggregate && isZero(row, channel)));
  if (values.length === 0) return ALL_AT_ZERO;
  const zeros = rows.some((row) => onLogScales.some((channel) => isZero(row, channel)));
  const notes = values.length < rows.length ? [ZEROS_LEFT_OUT] : [];
  const chart = figure(caption.name, caption.title, notes, [
    { ...(paper ? PAPER_PANEL : panelSize(1)), ...view, data: { values } },
  ]);
  return {
    ...chart,
    spec: { ...chart.spec, config: { ...chart.spec.config, ...config } },
    warnings: zeros ? ['has values of 0, which its log scale cannot show. A scale of type symlog can'] : [],
    foreign: true,
  };
}

/** To Vega-Lite a dot in a field's name leads into an object. */
function escaped(path: string): string {
  return path.replaceAll('.', '\\.');
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
