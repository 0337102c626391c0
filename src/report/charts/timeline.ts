import { brief, printable } from '../../io/text.js';
import type { Recording, Sample } from '../../sim/record.js';
import { type Chart, colourBy, figure, INK, TOOLTIP } from './theme.js';
import type { Datum, Encoding, Position, View } from './vega-lite.js';

const SHOWN_US = 2500;
const WIDTH = 960;
const MAX_QUEUES = 5;
const MODES = { user: 'user', kernel: 'kernel', lock: 'waiting for the kernel lock' };

/** The first few milliseconds of a recording: who ran, the driver's budget, and the fullest queues. */
export function timelineChart(recording: Recording, title: string): Chart {
  const end = Math.min(SHOWN_US, recording.windowUs);
  const x = (last: boolean): Position => ({
    field: 'from',
    type: 'quantitative',
    scale: { domain: [0, end], nice: false },
    axis: { title: last ? 'Time (µs)' : null, grid: false },
  });
  const bars = recording.slices
    .filter(({ fromUs }) => fromUs < end)
    .map(({ core, component, mode, fromUs, toUs }) => {
      const lane = printable(`core ${core}: ${component}`);
      return {
        lane,
        series: MODES[mode],
        from: fromUs,
        to: Math.min(toUs, end),
        note: `${lane}, ${MODES[mode]}: ${brief(toUs - fromUs)} µs`,
      };
    });
  const lanes = [...new Set(bars.map(({ lane }) => lane))].sort();
  const steps = (name: string, samples: readonly Sample[]): Datum[] => {
    const shown = samples.filter(({ atUs }) => atUs < end);
    return [...shown, ...shown.slice(-1).map(({ value }) => ({ atUs: end, value }))].map(({ atUs, value }) => ({
      from: atUs,
      value,
      series: printable(name),
    }));
  };
  const peak = (samples: readonly Sample[]): number => samples.reduce((most, { value }) => Math.max(most, value), 0);
  const queues = [...recording.queues].sort(([, a], [, b]) => peak(b) - peak(a)).slice(0, MAX_QUEUES);
  const plot = (values: Datum[], yTitle: string, last: boolean, colour: Encoding['stroke']): View => ({
    width: WIDTH,
    height: last ? 150 : 90,
    data: { values },
    mark: { type: 'line', interpolate: 'step-after', strokeWidth: 1.4, aria: false },
    encoding: { x: x(last), y: { field: 'value', type: 'quantitative', title: yTitle }, stroke: colour },
  });
  const panels: View[] = [
    {
      width: WIDTH,
      height: 20 * Math.max(1, lanes.length),
      data: { values: bars },
      mark: 'rect',
      encoding: {
        x: x(false),
        x2: { field: 'to' },
        y: { field: 'lane', type: 'nominal', scale: { domain: lanes, paddingInner: 0.2 }, title: null },
        fill: { ...colourBy(Object.values(MODES)), legend: { title: null, orient: 'top' } },
        ...TOOLTIP,
      },
    },
    ...(recording.driverBudgetUs.length === 0
      ? []
      : [plot(steps('budget', recording.driverBudgetUs), "Driver's budget (µs)", false, { value: INK })]),
    plot(
      queues.flatMap(([name, samples]) => steps(name, samples)),
      'Queue length (packets)',
      true,
      {
        ...colourBy(queues.map(([name]) => printable(name))),
        legend: { title: null, symbolType: 'stroke', symbolStrokeWidth: 3 },
      },
    ),
  ];
  const chart = figure(
    'trace',
    title,
    ['Simulated. Kernel time is charged to the thread that the entry leaves to.'],
    panels,
    1,
  );
  return {
    ...chart,
    spec: { ...chart.spec, resolve: { scale: { fill: 'independent', stroke: 'independent' } } },
  };
}
