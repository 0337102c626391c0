// Checks the charts and tables that a spec asks for.
import { type Origin, Problems } from '../io/errors.js';
import { suggest } from '../io/suggest.js';
import { fileName } from '../io/text.js';
import { MARKS, marksIn, tableFieldsIn, whyUnsafe } from '../io/vega-lite.js';
import { TABLE_COLUMNS, type TableName, TOTAL_LOAD } from '../results/table.js';
import { type Document, originOf, readDocument } from './document.js';
import { type ChartSpec, type Presentation, presentation, SCALES } from './presentation-schema.js';

/** Reports a name that is not among those known. */
export type CheckName = (origin: Origin, what: string, name: string, names: ReadonlySet<string>) => void;

const OPTIONS = ['table', 'x', 'y', 'color', 'panel', 'relative_to', 'vega_lite'] as const;
type Option = (typeof OPTIONS)[number];

/** Any other type takes only `x`. */
const KEYS: Partial<
  Record<ChartSpec['type'], { readonly needs: readonly Option[]; readonly takes: readonly Option[] }>
> = {
  line: { needs: ['y'], takes: ['table', 'x', 'color', 'panel', 'relative_to'] },
  scatter: { needs: ['y'], takes: ['table', 'x', 'color', 'panel', 'relative_to'] },
  heatmap: { needs: ['x', 'y', 'color'], takes: ['table', 'panel', 'relative_to'] },
  cdf: { needs: [], takes: ['color', 'panel'] },
  custom: { needs: ['vega_lite'], takes: ['table'] },
};

/** `swept` are the results' swept paths. */
export function checkPresentation(
  document: Document,
  file: string,
  swept: readonly string[],
  known: CheckName,
  problems: Problems,
): void {
  const { charts = [], tables = [] } = document.extras;
  const columnsOf = (table: TableName): Set<string> =>
    new Set(['variant', ...swept, ...TABLE_COLUMNS[table].keys, ...TABLE_COLUMNS[table].metrics]);
  for (const [i, chart] of charts.entries()) {
    const origin = originOf(document, 'charts', i, { file });
    const { type, x, y, color, panel, where = {} } = chart;
    const { needs = [], takes = ['x'] } = KEYS[type] ?? {};
    for (const key of OPTIONS) {
      if (chart[key] === undefined && needs.includes(key))
        problems.error(origin, `a ${type} chart needs "${key}". Add it.`);
      if (chart[key] !== undefined && !needs.includes(key) && !takes.includes(key))
        problems.error(origin, `a ${type} chart takes no "${key}". Remove it, or use type: line.`);
    }
    const general = KEYS[type] !== undefined;
    const table = type === 'cdf' ? 'distribution' : (chart.table ?? 'results');
    const columns = general ? columnsOf(table) : new Set(['variant', ...swept, 'client', 'core']);
    for (const column of Object.keys({ ...where, ...chart.relative_to })) known(origin, 'column', column, columns);
    if (!general && x !== undefined && x !== TOTAL_LOAD) known(origin, 'swept path', x, new Set(swept));
    const divided = type === 'heatmap' ? color : y;
    if (chart.relative_to && divided !== undefined && !TABLE_COLUMNS[table].metrics.includes(divided))
      problems.error(origin, `relative_to divides a measured column, and "${divided}" is none. Remove it.`);
    for (const fault of rangeFaults(chart)) problems.error(origin, fault);
    for (const column of general ? [x, y, color, panel] : [])
      if (column !== undefined) known(origin, `column of ${table}.csv`, column, columns);
    const unsafe = whyUnsafe(chart.vega_lite);
    if (unsafe !== null) problems.error(origin, `vega_lite: ${unsafe}.`);
    else {
      for (const mark of marksIn(chart.vega_lite)) known(origin, 'Vega-Lite mark', mark, MARKS);
      const fields = new Set([...columns, 'experiment', ...(TABLE_COLUMNS[table].notes ?? [])]);
      for (const field of tableFieldsIn(chart.vega_lite)) known(origin, `column of ${table}.csv`, field, fields);
    }
  }
  const stems = tables.map(({ name }) => fileName(name).toLowerCase());
  for (const [i, { name, table = 'results', columns, where, relative_to: other, digits = {} }] of tables.entries()) {
    const origin = originOf(document, 'tables', i, { file });
    for (const column of [...columns, ...Object.keys({ ...where, ...other })])
      known(origin, `column of ${table}.csv`, column, columnsOf(table));
    for (const column of Object.keys(digits))
      known(origin, `column in the table "${name}" called`, column, new Set(columns));
    if (columns.length === 0) problems.error(origin, `the table "${name}" has no columns. Name at least one.`);
    if (stems.indexOf(stems[i]) < i) problems.error(origin, `two tables are named "${name}". Rename one.`);
  }
}

function rangeFaults({ range = {}, log = [] }: ChartSpec): string[] {
  return SCALES.flatMap((scale) => {
    const [low, high] = range[scale] ?? [1, 2];
    const given = `range.${scale} is [${low}, ${high}]`;
    if (low >= high) return `${given}. Give the least value first, and then a greater one.`;
    return low <= 0 && log.includes(scale) ? `${given}, but a log scale cannot reach 0. Start it above 0.` : [];
  });
}

/** What a file says of how results are shown. Its system and its sweep are not looked at. */
export function readPresentation(file: string, swept: readonly string[]): Presentation {
  const problems = new Problems();
  const document = readDocument(file, problems);
  const known: CheckName = (origin, what, name, names) => {
    if (!names.has(name)) problems.error(origin, `there is no ${what} "${name}". ${suggest(name, [...names])}`);
  };
  checkPresentation(document, file, swept, known, problems);
  problems.throwIfAny();
  return Object.fromEntries(
    Object.entries(document.extras).filter(
      ([key, value]) => key in presentation.shape && (value as unknown) !== undefined,
    ),
  );
}
