import { join } from 'node:path';
import { ANSWER_FILES, type CarriedBack } from '../../analysis/search/answer.js';
import type { BestConfigurations, Configuration, Found } from '../../analysis/search/best.js';
import type { Goal } from '../../analysis/search/requirements.js';
import { publish } from '../../io/files.js';
import { plural } from '../../io/text.js';
import { toCsv } from '../../results/csv.js';
import { TOTAL } from '../../results/metrics.js';
import type { Row, Table } from '../../results/table.js';
import { cellOf } from '../../spec/sweep.js';
import { chartFiles, chartFilesAmong } from '../chart-files.js';
import { drawAll } from '../draw-all.js';
import {
  aside,
  chartsHtml,
  details,
  heading,
  linksTo,
  note,
  page,
  paragraph,
  preformatted,
  type Toned,
} from '../html.js';
import { type TextTable, toHtml } from '../text-table.js';
import { axisOf, frontChart, settingsChart } from './charts.js';
import {
  describeFigures,
  headroomOf,
  marginTable,
  overviewOf,
  pdTable,
  whatIsSetElsewhere,
  whyNoWinner,
  winnersText,
} from './words.js';

const MAX_ROWS = 500;

/** Writes a search's files, and removes those that an earlier search left. Returns its page, if it was to have one. */
export async function writeSearch(
  folder: string,
  title: string,
  found: Found,
  { carried, charts }: { readonly carried: CarriedBack | undefined; readonly charts: boolean },
): Promise<string | null> {
  const { best } = found;
  const files = new Map([['candidates.csv', toCsv(candidatesTable(best))], ...(carried?.files ?? [])]);
  const links = linksTo([], [...files.keys()]);
  if (charts) {
    const wanted = [frontChart(best, title), ...best.winners.map((winner, i) => settingsChart(best, winner, i + 1))];
    const drawn = await drawAll(wanted.flatMap((chart) => (chart === null ? [] : [{ chart, pdf: false }])));
    const body = searchHtml(found, carried, links, (name) => chartsHtml(drawn.filter((chart) => chart.name === name)));
    for (const [name, content] of chartFiles(drawn)) files.set(name, content);
    files.set('index.html', page(title, body, { live: drawn.length > 0 }));
  }
  await publish(folder, files, (names) => [...chartFilesAmong(names), ...Object.values(ANSWER_FILES), 'index.html']);
  return charts ? join(folder, 'index.html') : null;
}

function verdictOf({ winners, unconfirmed }: BestConfigurations, { point, breaks }: Configuration): Toned {
  const again = unconfirmed.find((each) => each.point === point);
  const place = winners.findIndex((each) => each.point === point);
  if (again !== undefined) return { tone: 'doubt', text: `on a closer look, ${again.breaks.join('; ')}` };
  if (place >= 0) return { tone: 'good', text: `none: winner ${place + 1}` };
  return { tone: '', text: breaks.join('; ') || 'none' };
}

function candidatesTable(best: BestConfigurations): Table {
  const { configurations, requirements, objective, winners } = best;
  const paths = [...new Set(configurations.flatMap(({ set }) => Object.keys(set)))];
  const columnOf = ({ metric, client, table, where }: Goal): string =>
    [table, ...Object.values(where ?? {}).flat(), client !== TOTAL && client, metric]
      .filter((part) => part || part === 0)
      .join('.');
  const rows = configurations.map((each): Row => {
    const again = best.unconfirmed.find(({ point }) => point === each.point) ?? each;
    return {
      candidate: each.point,
      ...Object.fromEntries(paths.map((path) => [path, path in each.set ? cellOf(each.set[path]) : null])),
      [columnOf(objective)]: each.objective,
      ...Object.fromEntries(requirements.map((goal, i) => [columnOf(goal), each.figures[i]])),
      feasible: again.feasible ? 'yes' : 'no',
      winner: winners.findIndex(({ point }) => point === each.point) + 1 || null,
      breaks: again.breaks.join('; '),
      extrapolation: each.extrapolation,
    };
  });
  return { columns: Object.keys(rows.at(0) ?? { candidate: null }), rows };
}

function searchHtml(
  found: Found,
  carried: CarriedBack | undefined,
  links: string,
  chart: (name: string) => string[],
): string[] {
  const { best, chosen } = found;
  const { configurations, winners, objective, other } = best;
  const tableOf = (table: TextTable): string[] => (table.rows.length === 0 ? [] : [toHtml(table)]);
  const shown = configurations.slice(0, MAX_ROWS);
  const rows = shown.map((each) => [
    each.point,
    each.objective?.toFixed(1) ?? '',
    each.other?.toFixed(1) ?? '',
    verdictOf(best, each).text,
  ]);
  const candidates = toHtml(
    { head: ['candidate', axisOf(objective), axisOf(other), 'constraint broken'], rows },
    (_, i) => verdictOf(best, shown[i]).tone,
  );
  const lead = winners.at(0);
  return [
    lead ? note('good', `The best is ${lead.point}: ${describeFigures(lead, best)}.`) : note('bad', whyNoWinner(best)),
    paragraph(overviewOf(best).join(' ')),
    links,
    ...winners.flatMap((winner, i) => [
      heading(`best-${i + 1}: ${describeFigures(winner, best)}`),
      ...(i > 0 ? [paragraph(winner.point)] : []),
      ...(carried && i === 0
        ? [...tableOf(pdTable(carried)), ...whatIsSetElsewhere(carried).map((text) => note('doubt', text))]
        : []),
      ...tableOf(marginTable(winner)),
      ...headroomOf(winner, chosen[i]).map(paragraph),
      ...chart(`settings-${i + 1}`),
    ]),
    heading('Candidates'),
    ...chart('front'),
    details(
      plural(configurations.length, 'candidate'),
      candidates + (shown.length < configurations.length ? aside('candidates.csv has the rest.') : ''),
    ),
    heading('To paste into the spec'),
    preformatted(winnersText(found)),
  ];
}
