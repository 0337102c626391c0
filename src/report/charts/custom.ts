import { InputError } from '../../io/errors.js';
import { whyUnsafe } from '../../io/vega-lite.js';
import type { ChartSpec } from '../../spec/presentation-schema.js';
import type { Source } from './layout.js';
import type { Caption } from './lines.js';
import { PAPER_PANEL } from './paper.js';
import { type Chart, figure, panelSize } from './theme.js';
import type { Figure, View } from './vega-lite.js';

/** The user's own Vega-Lite, with a table's rows as its data. */
export function customChart(
  { rows, paper, swept }: Source,
  caption: Caption,
  { vega_lite: given = {} }: ChartSpec,
): Chart {
  // Stored results may have been edited since their spec was checked.
  const unsafe = whyUnsafe(given);
  if (unsafe !== null) throw new InputError(`the chart "${caption.name}": ${unsafe}.`);
  // To Vega-Lite a dot in a field's name leads into an object.
  const escaped = (key: string, value: unknown): unknown =>
    key === 'field' && typeof value === 'string' && swept.includes(value) ? value.replaceAll('.', '\\.') : value;
  const { $schema, config, ...view } = JSON.parse(JSON.stringify(given), escaped) as View &
    Pick<Figure, '$schema' | 'config'>;
  const chart = figure(
    caption.name,
    caption.title,
    [],
    [{ ...(paper ? PAPER_PANEL : panelSize(1)), ...view, data: { values: [...rows] } }],
  );
  const spec = { ...chart.spec, config: { ...chart.spec.config, ...config } };
  return { ...chart, spec, foreign: true };
}
