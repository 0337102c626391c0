// What a chart gains in a browser. Its files go without, as zooming clips the marks at a panel's edge.
import type { Chart, Part } from './theme.js';

interface Encoding {
  readonly field?: string;
  readonly type?: string;
  readonly legend?: Part | null;
  scale?: Part & { readonly domain?: readonly unknown[] };
}

interface View {
  readonly width?: number;
  readonly layer?: View[];
  mark?: string | (Part & { readonly opacity?: number });
  readonly encoding?: Partial<Record<'x' | 'y' | 'color', Encoding>> & { opacity?: Part };
  params?: Part[];
}

export interface LiveChart {
  /** Without its title, which the page can wrap and Vega cannot. */
  readonly spec: Part;
  /** A panel may be made no narrower. */
  readonly leastWidth: number;
}

/** A bare wheel scrolls the page. A pinch on a touchpad comes as the wheel with Ctrl. */
const ZOOM = 'wheel![event.ctrlKey || event.metaKey]';
const DIMMED = 0.07;
const NAME_PX = 15;
const MARKER_PX = 8;

export function liveChart({ spec: still, zoom = ['x'] }: Chart): LiveChart {
  const { title, ...spec } = JSON.parse(JSON.stringify(still)) as Part & { concat: View[] };
  const panels = spec.concat.map(marksOf);
  addIsolation(panels.flat());
  const zoomable = panels.filter(
    ([first]) => zoom.length > 0 && first.encoding?.x?.type === 'quantitative' && styleOf(first).type !== 'rect',
  );
  zoomable.forEach((marks, i) => addZoom(marks, `zoom${i}`, zoom));
  const names = panels.map(([{ encoding }]) => (encoding?.x?.type === 'ordinal' ? encoding.x.scale?.domain : null));
  return { spec, leastWidth: zoom.length === 0 ? Number(spec.concat[0].width) : NAME_PX * (names[0]?.length ?? 0) };
}

function marksOf(view: View): View[] {
  return view.layer?.flatMap(marksOf) ?? [view];
}

function styleOf({ mark }: View): Part & { readonly opacity?: number } {
  return typeof mark === 'object' ? mark : { type: mark };
}

function addIsolation(marks: readonly View[]): void {
  const coloured = marks.filter(({ encoding }) => encoding?.color?.field === 'series' && encoding.color.legend);
  if (coloured.length === 0) return;
  coloured[0].params = [{ name: 'chosen', select: { type: 'point', fields: ['series'] }, bind: 'legend' }];
  for (const view of coloured) {
    const opacity = { condition: { param: 'chosen', value: styleOf(view).opacity ?? 1 }, value: DIMMED };
    Object.assign(view.encoding ?? {}, { opacity });
  }
}

function addZoom(marks: readonly View[], name: string, encodings: readonly string[]): void {
  marks[0].params = [
    ...(marks[0].params ?? []),
    { name, select: { type: 'interval', encodings, zoom: ZOOM }, bind: 'scales' },
  ];
  for (const view of marks) {
    view.mark = { ...styleOf(view), clip: true };
    const y = view.encoding?.y;
    if (y?.type === 'quantitative' && !encodings.includes('y'))
      y.scale = { ...y.scale, padding: MARKER_PX, nice: false };
  }
}
