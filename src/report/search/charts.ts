import type { BestConfigurations, Configuration, Winner } from '../../analysis/search/best.js';
import { type Goal, goalName, showFigure } from '../../analysis/search/requirements.js';
import { capitalised, plural, printable } from '../../io/text.js';
import { metricUnit, TOTAL } from '../../results/metrics.js';
import { type Dot, dotAxis, limitLines, scaleOf, scatterChart } from '../charts/scatter.js';
import { type Chart, colourBy, figure, label, shapeBy, TOOLTIP } from '../charts/theme.js';
import type { Position, Unit, View } from '../charts/vega-lite.js';
import { titleOf } from '../labels.js';
import { extrapolationNotes } from './loads.js';
import { describeFigures } from './words.js';

const SERIES = ['breaks a constraint', 'meets the constraints', 'winner'];
const PAINTS = new Map(SERIES.map((name, i) => [name, ['#D55E00', '#0072B2', '#009E73'][i]]));
/** Beyond these, only the winners are labelled. */
const LABELLED = { candidates: 20, characters: 28 };
const MAX_MOVES = 60;
const MAX_PANELS = 6;
const ROW_PX = 17;

export function axisOf(goal: Goal): string {
  const name = goal.client === TOTAL && !goal.metric.includes('.') ? capitalised(goalName(goal)) : goalName(goal);
  return printable(titleOf({ name, unit: metricUnit(goal.metric) }));
}

/** The goal against what it is traded for. Null where no configuration has both figures. */
export function frontChart(best: BestConfigurations, title: string): Chart | null {
  const { configurations, winners, requirements, objective, other } = best;
  const few =
    configurations.length <= LABELLED.candidates &&
    configurations.every(({ point }) => point.length <= LABELLED.characters);
  const placeOf = ({ point }: Configuration): number => winners.findIndex((winner) => winner.point === point) + 1;
  const dots = (some: readonly Configuration[]): Dot[] =>
    some.flatMap((each) => {
      if (each.other === null || each.objective === null) return [];
      const place = placeOf(each);
      const name = place > 0 ? `best-${place}` : undefined;
      const note = printable([`${each.point}: ${describeFigures(each, best)}`, ...each.breaks].join('; '));
      return {
        x: each.other,
        y: each.objective,
        series: SERIES[place > 0 ? 2 : Number(each.feasible)],
        label: few ? printable(each.point) : name,
        note,
      };
    });
  const limitsOn = (goal: Goal): number[] =>
    requirements.filter((each) => goalName(each) === goalName(goal)).map(({ limit }) => limit);
  // The last are labelled first, and the best winner must be.
  const all = dots(configurations.toSorted((a, b) => placeOf(b) - placeOf(a)));
  const panel = {
    xTitle: axisOf(other),
    yTitle: axisOf(objective),
    dots: all,
    line: dots(best.front),
    limits: { x: limitsOn(other), y: limitsOn(objective) },
  };
  const notes = [
    'Simulated. The ringed points are the Pareto front: nothing is better on both counts.',
    ...extrapolationNotes(best.extrapolation),
  ];
  return all.length === 0 ? null : scatterChart('front', title, notes, PAINTS, [panel]);
}

/** What each setting does to the goal and to each requirement, when it alone is moved from a winner. */
export function settingsChart(best: BestConfigurations, winner: Winner, place: number): Chart | null {
  const moves = winner.neighbours
    .flatMap(({ setting, value, configuration }) =>
      configuration ? [{ name: label(`${setting} = ${value}`), configuration }] : [],
    )
    .slice(0, MAX_MOVES);
  if (moves.length === 0) return null;
  const rows = [{ name: `best-${place}`, configuration: winner }, ...moves];
  const measures = [
    { goal: best.objective, limits: [], of: (each: Configuration) => each.objective },
    ...best.requirements.map((goal, i) => ({
      goal,
      limits: [goal.limit],
      of: (each: Configuration) => each.figures[i],
    })),
  ];
  const panels = measures.slice(0, MAX_PANELS).map(({ goal, limits, of }, i): View => {
    const values = rows.flatMap(({ name, configuration }, row) => {
      const value = of(configuration);
      const note = printable([`${name}: ${showFigure(goal, value)}`, ...configuration.breaks].join('; '));
      return value === null
        ? []
        : [{ name, value, from: of(winner), series: SERIES[row === 0 ? 2 : Number(configuration.feasible)], note }];
    });
    const x = dotAxis('value', axisOf(goal), scaleOf([...values.map(({ value }) => value), ...limits]));
    const y: Position = {
      field: 'name',
      type: 'nominal',
      scale: { domain: rows.map(({ name }) => name) },
      axis: { title: null, labels: i % 3 === 0, grid: true, ticks: false },
    };
    const color = colourBy(SERIES, (name) => PAINTS.get(name));
    const layer: Unit[] = [
      {
        data: { values },
        mark: { type: 'rule', color: '#999', aria: false },
        encoding: { x, x2: { field: 'from' }, y },
      },
      {
        data: { values },
        mark: { type: 'point', filled: true, size: 70, opacity: 1 },
        encoding: { x, y, color, shape: shapeBy(SERIES), ...TOOLTIP },
      },
      ...limitLines('x', x, limits),
    ];
    return { width: 230, height: ROW_PX * rows.length, layer };
  });
  const missing = winner.neighbours.length - moves.length;
  const notes = [
    "Simulated. Each row moves one setting. The figures are those of the board's usual state.",
    ...(missing > 0 ? [`${plural(missing, 'more move')} did not fit here, or within max_points.`] : []),
  ];
  return { ...figure(`settings-${place}`, `Which settings matter to best-${place}`, notes, panels, 3), zoom: [] };
}
