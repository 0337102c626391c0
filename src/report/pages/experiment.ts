import { stringify } from 'yaml';
import { checkClaims } from '../../analysis/expect.js';
import { escapeXml, plural } from '../../io/text.js';
import { accuracyOf, caveatsOf, idlePoliciesOf, whyInexact } from '../../results/caveats.js';
import { type Manifest, presentationOf, type ResolvedSpec, type Results, variantsOf } from '../../results/store.js';
import { TABLE_COLUMNS } from '../../results/table.js';
import {
  aside,
  chartsHtml,
  details,
  fileLinks,
  heading,
  link,
  linksTo,
  note,
  paragraph,
  preformatted,
} from '../html.js';
import { labelsOf, namePoint } from '../labels.js';
import { claimsSummary, claimsTable, resultsTable } from '../results-table.js';
import { systemTable } from '../system.js';
import { toHtml } from '../text-table.js';
import type { Drawn } from '../render.js';
import type { NamedTable } from '../tables.js';
import { outageNotesOf, toneOf } from './findings.js';
import { type Lead, leadOf } from './lead.js';

const MAX_ROWS = 300;
const MAX_FAILURES = 50;
const OPEN_ROWS = 30;

type SettingValues = Readonly<Record<string, unknown>>;

/** The finding first, then the evidence, and then what it came from. `csvs` is the path to the results folder. */
export function experimentBody(
  results: Results,
  charts: readonly Drawn[],
  asked: readonly NamedTable[],
  departures: readonly string[],
  csvs: readonly string[] | null,
): string[] {
  const { manifest, tables } = results;
  const claims = checkClaims(results);
  const labels = labelsOf(results);
  const { description } = presentationOf(results);
  const caveats = caveatsOf(results, (row, swept) => namePoint(row, swept, labels) || 'its one point');
  const dull = charts
    .filter((chart) => chart.dull)
    .map((chart) => `<p class="quiet">${escapeXml(chart.heading ?? chart.title)}: ${fileLinks(chart)}</p>`);
  const inexact = manifest?.source === 'simulated' ? whyInexact(manifest.spec.error_pct) : null;
  const table = resultsTable(tables.results, MAX_ROWS);
  const rows =
    toHtml(table) + (table.omitted === 0 ? '' : aside(`results.csv has ${plural(table.omitted, 'more row')}.`));
  const files = [
    ...Object.keys(TABLE_COLUMNS)
      .filter((name) => name in tables)
      .map((name) => `${name}.csv`),
    ...(manifest ? ['summary.csv', 'manifest.json'] : []),
  ];
  return [
    ...(description === undefined ? [] : [paragraph(description)]),
    ...leadHtml(leadOf(tables.results, labels)),
    ...(claims.length === 0 ? [] : [note(toneOf(claims.map(({ status }) => status)), `${claimsSummary(claims)}.`)]),
    ...outageNotesOf(results, labels).map(({ tone, text }) => note(tone, text)),
    ...(manifest?.failed ?? []).slice(0, MAX_FAILURES).map((failure) => note('bad', `Failed: ${failure}`)),
    ...(inexact === null ? [] : [note('bad', `The platform ${inexact}.`)]),
    ...departures.map((text) => note('doubt', text)),
    ...[...caveats, ...idlePoliciesOf(results)].map((text) => note('doubt', `Caution: ${text}.`)),
    ...(manifest?.spec.broken_rules ?? []).map((text) => note('doubt', `On purpose: ${text}`)),
    ...(manifest === undefined ? [] : [aside(`${originOf(manifest)} ${accuracyOf(results) ?? ''}`.trimEnd())]),
    ...chartsHtml(charts.filter((chart) => !chart.dull)),
    ...asked.flatMap(askedHtml),
    ...(claims.length === 0
      ? []
      : [heading('Claims'), toHtml(claimsTable(claims, manifest?.source), (_, i) => toneOf([claims[i].status]))]),
    heading('Results'),
    linksTo(csvs, files),
    ...dull,
    table.rows.length <= OPEN_ROWS
      ? rows
      : details(`The headline figures of ${plural(table.rows.length, 'row')}`, rows),
    ...(manifest === undefined ? [] : setUpOf(manifest)),
  ];
}

function leadHtml(lead: Lead): string[] {
  if (lead.rows.length === 0) return [];
  const more = lead.omitted === 0 ? [] : [aside(`The sweep has ${plural(lead.omitted, 'more row')} like these.`)];
  return [`<div class="lead">${toHtml(lead, undefined, lead.best)}</div>`, ...more];
}

function askedHtml({ name, head, rows }: NamedTable): string[] {
  const links = [link([`${name}.md`], 'Markdown'), link([`${name}.tex`], 'LaTeX')];
  return [heading(name), toHtml({ head, rows: rows.slice(0, MAX_ROWS) }), `<p class="quiet">${links.join(' · ')}</p>`];
}

export function originOf({ source, board, tool_version: version, spec, time }: Manifest): string {
  const tool = `sddf-bench ${version}`;
  if (board !== undefined) return `Measured on a board by ${tool}, on ${time.slice(0, 10)}.`;
  if (source === 'measured') return `Measured on hardware, and imported by ${tool}.`;
  return `These results are simulated, by ${tool} with the platform ${Object.keys(spec.platforms ?? {}).join(' and ')}.`;
}

function setUpOf({ spec }: Manifest): string[] {
  const { layout, platforms = {} } = spec;
  const system = layout?.microkit && [
    heading(`Read from ${layout.microkit.file}`),
    toHtml(systemTable(layout)),
    aside(layout.microkit.notes.join(' ')),
  ];

  return [
    ...(system ?? []),
    heading('Spec'),
    preformatted(stringify(settingsOf(spec), { lineWidth: 0, aliasDuplicateObjects: false }).trimEnd()),
    ...Object.entries(platforms).flatMap(([name, values]) => [
      heading(`Platform: ${name}`),

      details('Its parameters', preformatted(stringify(values).trimEnd())),
    ]),
  ];
}

/** The spec as it was run, with what all variants share said once. */
function settingsOf(spec: ResolvedSpec): SettingValues {
  const all = Object.entries(variantsOf(spec)).map(([name, { settings = {}, sweep = {} }]) => {
    const paths = Object.keys(settings);
    const leaves = Object.entries(settings).filter(([path]) => !paths.some((other) => other.startsWith(`${path}.`)));
    const axes = Object.entries(sweep).map(([path, values]): [string, unknown] => [`sweep.${path}`, values.join(', ')]);
    return { name, lines: new Map([...leaves, ...axes]) };
  });
  const isShared = ([path, value]: [string, unknown]): boolean =>
    all.every(({ lines }) => JSON.stringify(lines.get(path)) === JSON.stringify(value));
  const own = all.map(
    ({ name, lines }) => [name, Object.fromEntries([...lines].filter((line) => !isShared(line)))] as const,
  );
  return {
    ...Object.fromEntries([...(all.at(0)?.lines ?? [])].filter(isShared)),
    ...(all.length > 1 && { variants: Object.fromEntries(own) }),
  };
}
