import type { Judgement } from '../../analysis/compare/compare.js';
import { effectOf, type Fact } from '../../analysis/compare/findings.js';
import { pointName } from '../../analysis/compare/verdicts.js';
import { escapeXml } from '../../io/text.js';
import { groupBy } from '../../results/table.js';
import { wordsFor } from './words.js';

interface TestCase {
  readonly name: string;
  readonly failures: readonly string[];
  readonly undecided: readonly string[];
}

/** A suite for each experiment, with a case for each point and client, and for each other finding that bears on the verdict. */
export function comparisonJunit({ passed, outcome, experiments, findings }: Judgement): string {
  const failing = outcome === 'undecided' && !passed ? ['fails', 'undecided'] : ['fails'];
  const caseOf = (name: string, facts: readonly Fact[]): TestCase => ({
    name,
    failures: facts.filter((fact) => failing.includes(effectOf(fact))).map(wordsFor),
    undecided: facts.filter((fact) => effectOf(fact) === 'undecided').map(wordsFor),
  });
  const relevant = findings.filter((each) => each.kind !== 'figure' && effectOf(each) !== 'none');
  const names = new Set([...experiments.map(({ name }) => name), ...relevant.map(({ experiment }) => experiment)]);
  const suites = [...names].map((name) => {
    const points = groupBy(experiments.find((each) => each.name === name)?.differences ?? [], pointName);
    const cases = [...points].map(([point, own]) =>
      caseOf(
        point,
        own.map((difference) => ({ kind: 'figure', difference })),
      ),
    );
    for (const finding of relevant.filter(({ experiment }) => experiment === name))
      cases.push(caseOf(`${effectOf(finding) === 'undecided' ? 'not judged: ' : ''}${wordsFor(finding)}`, [finding]));
    return { name, cases };
  });
  const counts = (cases: readonly TestCase[]): string =>
    `tests="${cases.length}" failures="${cases.filter(({ failures }) => failures.length > 0).length}"`;
  const lines = suites.flatMap((suite) => [
    `  <testsuite name="${escapeXml(suite.name)}" ${counts(suite.cases)}>`,
    ...suite.cases.map(
      (each) =>
        `    <testcase classname="${escapeXml(suite.name)}" name="${escapeXml(each.name)}">${resultOf(each)}</testcase>`,
    ),
    '  </testsuite>',
  ]);
  const head = `<testsuites name="sddf-bench" ${counts(suites.flatMap(({ cases }) => cases))}>`;
  return ['<?xml version="1.0" encoding="UTF-8"?>', head, ...lines, '</testsuites>', ''].join('\n');
}

function resultOf({ failures, undecided }: TestCase): string {
  if (failures.length > 0) return `<failure message="${escapeXml(failures.join('; '))}"/>`;
  return undecided.length > 0 ? `<skipped message="undecided: ${escapeXml(undecided.join('; '))}"/>` : '';
}
