import { type Chart, colourBy, figure, type Part, shapeBy, TOOLTIP } from './theme.js';

export interface Dot {
  readonly x: number;
  readonly y: number;
  readonly series: string;
  readonly note: string;
}

export interface ScatterPanel {
  readonly heading?: string;
  readonly xTitle: string;
  readonly yTitle: string;
  readonly dots: readonly Dot[];
  /** Points to join with a line. Without one, both axes share a scale and the diagonal is drawn. */
  readonly line?: readonly Dot[];
}

const MOST_DOTS = 2000;

/** Dots by series, of which later ones are drawn on top, and are the last to be thinned out. */
export function scatterChart(
  name: string,
  title: string,
  note: string,
  series: readonly string[],
  panels: readonly ScatterPanel[],
): Chart {
  const side = panels.length === 1 ? { width: 520, height: 380 } : { width: 300, height: 300 };
  const views = panels.map(({ heading, xTitle, yTitle, dots, line }) => {
    const all = dots.flatMap(({ x, y }) => [x, y]);
    const [low, high] = [all.reduce((a, b) => Math.min(a, b)), all.reduce((a, b) => Math.max(a, b))];
    const log = line === undefined && low > 0 && high > 30 * low;
    const domain = log ? [low / 1.3, high * 1.3] : [0, high * 1.05 || 1];
    const scale =
      line === undefined ? { type: log ? 'log' : 'linear', domain, nice: false } : { zero: false, padding: 14 };
    const ticks = log
      ? {
          values: Array.from({ length: 20 }, (_, i) => (i % 2 === 0 ? 1 : 3) * 10 ** (Math.floor(i / 2) - 2)),
          format: ',~f',
        }
      : {};
    const channel = (field: string, text: string): Part => ({
      field,
      type: 'quantitative',
      scale,
      axis: { title: text, labelOverlap: true, ...ticks },
    });
    const encoding = { x: channel('x', xTitle), y: channel('y', yTitle) };
    const ordered = dots.toSorted((a, b) => series.indexOf(a.series) - series.indexOf(b.series)).slice(-MOST_DOTS);
    return {
      heading,
      ...side,
      layer: [
        {
          data: { values: line ?? domain.map((at) => ({ x: at, y: at })) },
          mark: { type: 'line', color: '#999', strokeWidth: 1, aria: false },
          encoding,
        },
        {
          data: { values: ordered },
          mark: { type: 'point', filled: true, size: 48, opacity: 0.8 },
          encoding: { ...encoding, color: colourBy(series), shape: shapeBy(series), ...TOOLTIP },
        },
      ],
    };
  });
  const thinned = panels.some(({ dots }) => dots.length > MOST_DOTS)
    ? [`Showing at most ${MOST_DOTS} points in a panel.`]
    : [];
  return figure(name, title, [note, ...thinned], views, panels.length === 3 ? 3 : 2);
}
