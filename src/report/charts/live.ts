// What a chart gains in a browser. Its files go without, as zooming clips the marks at a panel's edge.
import type { Chart } from './theme.js';
import { type BySeries, type Figure, marksOf, type Place, positionOf, styleOf, type Unit } from './vega-lite.js';

export interface LiveChart {
  /** Without its title, which the page can wrap and Vega cannot. */
  readonly spec: Figure;
  /** A panel may be made no narrower. */
  readonly leastWidth: number;
}

/** A bare wheel scrolls the page. A pinch on a touchpad comes as the wheel with Ctrl. */
const ZOOM = 'wheel![event.ctrlKey || event.metaKey]';
const DIMMED = 0.07;
const NAME_PX = 15;
const MARKER_PX = 8;

export function liveChart({ spec: still, zoom = ['x'] }: Chart): LiveChart {
  const { title, ...spec } = JSON.parse(JSON.stringify(still)) as Figure;
  const panels = spec.concat.map(marksOf);
  addIsolation(panels.flat());
  const zoomable = panels.filter(
    ([first]) => zoom.length > 0 && positionOf(first, 'x')?.type === 'quantitative' && styleOf(first).type !== 'rect',
  );
  zoomable.forEach((marks, i) => addZoom(marks, `zoom${i}`, zoom));
  const x = positionOf(panels[0][0], 'x');
  const names = x?.type === 'ordinal' ? (x.scale?.domain as unknown[]).length : 0;
  return { spec, leastWidth: zoom.length === 0 ? spec.concat[0].width : NAME_PX * names };
}

function addIsolation(marks: readonly Unit[]): void {
  const coloured = marks.filter(({ encoding }) => {
    const colour = encoding?.color as BySeries | undefined;
    return colour?.field === 'series' && colour.legend;
  });
  if (coloured.length === 0) return;
  coloured[0].params = [{ name: 'chosen', select: { type: 'point', fields: ['series'] }, bind: 'legend' }];
  for (const view of coloured) {
    const opacity = { condition: { param: 'chosen', value: styleOf(view).opacity ?? 1 }, value: DIMMED };
    Object.assign(view.encoding ?? {}, { opacity });
  }
}

function addZoom(marks: readonly Unit[], name: string, encodings: readonly (keyof Place)[]): void {
  marks[0].params = [
    ...(marks[0].params ?? []),
    { name, select: { type: 'interval', encodings: [...encodings], zoom: ZOOM }, bind: 'scales' },
  ];
  for (const view of marks) {
    view.mark = { ...styleOf(view), clip: true };
    for (const position of encodings.includes('y') ? [] : [positionOf(view, 'x'), positionOf(view, 'y')])
      if (position?.type === 'quantitative') position.scale = { padding: MARKER_PX, ...position.scale, nice: false };
  }
}
