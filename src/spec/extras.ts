import { type Origin, Problems } from '../io/errors.js';
import { suggest } from '../io/suggest.js';
import { RESULT_METRICS, TOTAL } from '../results/metrics.js';
import { TABLE_COLUMNS } from '../results/table.js';
import { trafficOf } from '../sim/composition.js';
import { neighboursOf } from '../sim/config.js';
import { isSetting, schemaAt } from './assignments.js';
import { type Document, originOf } from './document.js';
import { checkPresentation } from './presentation.js';
import type { Bound, Where } from './schema.js';
import type { Spec } from './spec.js';

const MAX_UNKNOWN = 100;

/** Checks that charts, claims, exclusions, hardware files and searches name things that the spec has. */
export function checkExtras(spec: Spec, document: Document, problems: Problems): void {
  const { charts = [], tables = [], expect = [], exclude = [], measured = {}, search = {} } = document.extras;
  const at = (key: string, item: number | string): Origin => originOf(document, key, item, { file: spec.file });
  const variants = new Set(document.variants.size > 0 ? document.variants.keys() : [spec.cases.at(0)?.variant ?? '']);
  const clients = new Set(
    spec.cases.flatMap(({ point }) =>
      [...trafficOf(point.system), ...neighboursOf(point.system)].map(({ name }) => name),
    ),
  ).add(TOTAL);
  let unknown = 0;
  const known = (origin: Origin, what: string, name: string, names: ReadonlySet<string>): void => {
    if (names.has(name) || ++unknown > MAX_UNKNOWN) return;
    const message = `there is no ${what} "${name}". ${suggest(name, [...names])}`;
    // What is inherited, or overtaken by --set, may rightly speak of things that are gone.
    if (origin.file === spec.file && !spec.flags.some((flag) => /^(variants|sweep)|=null$/.test(flag)))
      problems.error(origin, message);
    else problems.warn(origin, message);
  };
  const checkWhere = (origin: Origin, where: Where | undefined, columns: readonly string[]): void => {
    for (const [column, wanted] of Object.entries(where ?? {})) {
      known(origin, 'column', column, new Set(['variant', ...spec.columns, ...columns]));
      const names = column === 'variant' ? variants : clients;
      if (column === 'variant' || column === 'client')
        for (const name of [wanted].flat()) known(origin, column, String(name), names);
    }
  };

  const checkRows = (origin: Origin, what: string, { table = 'results', metric, where }: Bound): void => {
    const { keys, metrics } = TABLE_COLUMNS[table];
    if (!metrics.includes(metric))
      problems.error(origin, `there is no metric "${metric}". ${suggest(metric, metrics)}`);
    if (table === 'timeline' && spec.cases.every(({ point }) => point.timeline === undefined))
      problems.error(origin, `${what}: there is no timeline. Give traffic.duration_ms.`);
    checkWhere(origin, where, keys);
  };

  const values = spec.cases.flatMap(({ swept }) => Object.values(swept).map(String));
  const labelled = new Set([
    ...variants,
    ...clients,
    ...spec.columns,
    ...values,
    ...Object.values(TABLE_COLUMNS).flatMap(({ keys, metrics }) => ['variant', ...keys, ...metrics]),
  ]);
  for (const name of Object.keys(document.extras.labels ?? {}).slice(0, MAX_UNKNOWN)) {
    const own = document.nodes.get('labels');
    const stray =
      !labelled.has(name) &&
      own?.kind === 'map' &&
      own.origin.file === spec.file &&
      own.entries.some(({ key }) => key === name);
    if (
      stray &&
      spec.flags.length === 0 &&
      (!isSetting(name) || schemaAt(name, own.origin, new Problems()) === undefined)
    )
      problems.warn(
        at('labels', name),
        `labels: there is no variant, client or setting "${name}". ${suggest(name, [...labelled])}`,
      );
  }
  exclude.forEach((where, i) => {
    checkWhere(at('exclude', i), where, []);
  });
  checkPresentation(document, spec.file, spec.columns, known, problems);
  for (const [key, items] of Object.entries({ charts, tables }))
    for (const [i, { where }] of items.entries()) checkWhere(at(key, i), where, Object.keys(where ?? {}));
  expect.forEach((claim, i) => {
    const origin = at('expect', i);
    const { keys } = TABLE_COLUMNS[claim.table ?? 'results'];
    checkRows(origin, `"${claim.claim}"`, claim);
    if ((claim.from_ms ?? claim.to_ms) !== undefined && claim.table !== 'timeline')
      problems.error(origin, `"${claim.claim}": only the timeline has times. Add "table: timeline".`);

    checkWhere(origin, claim.relative_to, keys);
    if ((claim.about === undefined) !== (claim.tolerance_pct === undefined)) {
      problems.error(origin, `"${claim.claim}": "about" and "tolerance_pct" go together. Give both.`);
    } else if ((claim.about ?? claim.at_least ?? claim.at_most) === undefined) {
      problems.error(origin, `"${claim.claim}" could never fail. Give it "about", "at_least" or "at_most".`);
    }
  });
  for (const variant of Object.keys(measured)
    .filter((name) => !variants.has(name))
    .slice(0, MAX_UNKNOWN))
    known(at('measured', variant), 'variant', variant, variants);
  for (const goal of [...(search.require ?? []), search.minimise, search.maximise]) {
    if (typeof goal === 'object' && goal.client !== undefined)
      known(at('search', 'require'), 'client', goal.client, clients);
  }
  for (const bound of search.require ?? []) checkRows(at('search', 'require'), 'search.require', bound);
  const numeric = spec.columns.filter((path) => spec.cases.some(({ swept }) => typeof swept[path] === 'number'));
  const goals = [...RESULT_METRICS, ...numeric];
  for (const key of ['minimise', 'maximise'] as const) {
    const goal = search[key];
    if (typeof goal === 'string' && !goals.includes(goal))
      problems.error(
        at('search', key),
        `search.${key}: "${goal}" is neither a metric nor a swept number. ${suggest(goal, goals)}`,
      );
  }
  if (search.margin_pct && (search.require?.at(0) ?? search.max_loss_pct ?? search.max_rtt_us) === undefined)
    problems.error(
      at('search', 'margin_pct'),
      'search.margin_pct: there is no requirement to keep a margin from. Add "require".',
    );
  if (search.require?.some((bound) => (bound.at_least ?? bound.at_most) === undefined)) {
    problems.error(
      at('search', 'require'),
      'search.require: a constraint has no bound. Give it "at_least" or "at_most".',
    );
  }
  if (search.minimise !== undefined && search.maximise !== undefined) {
    problems.error(
      at('search', 'maximise'),
      'search takes one objective. Turn the other into a constraint under "require".',
    );
  }
}
