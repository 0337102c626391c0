import type { Comparison } from '../../analysis/compare/compare.js';
import { escapeXml } from '../../io/text.js';
import { groupBy } from '../../results/table.js';
import { describeDifference, pointName } from './summary.js';

interface TestCase {
  readonly name: string;
  readonly failures: readonly string[];
  readonly undecided?: readonly string[];
}

/** A suite for each experiment, and a case for each point and client. */
export function comparisonJunit({ passed, outcome, experiments, missingExperiments }: Comparison): string {
  const strict = outcome === 'undecided' && !passed;
  const suites: { name: string; cases: TestCase[] }[] = [
    ...experiments.map(({ name, differences, missing, defects, outages, notJudged }) => ({
      name,
      cases: [
        ...[...groupBy(differences, pointName)].map(([point, own]): TestCase => {
          return {
            name: point,
            failures: own
              .filter(({ verdict, undecided }) => verdict === 'regression' || (strict && undecided))
              .map(describeDifference),
            undecided: own.filter(({ undecided }) => undecided).map(describeDifference),
          };
        }),
        ...[...defects, ...missing, ...outages.map((place) => `${pointName(place)} delivers nothing`)].map(
          (text): TestCase => ({ name: text, failures: [text] }),
        ),
        ...notJudged.map((text): TestCase => ({
          name: `not judged: ${text}`,
          failures: strict ? [text] : [],
          undecided: [text],
        })),
      ],
    })),
    ...missingExperiments.map((name) => ({ name, cases: [{ name, failures: ['the experiment has vanished'] }] })),
  ];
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

function resultOf({ failures, undecided = [] }: TestCase): string {
  if (failures.length > 0) return `<failure message="${escapeXml(failures.join('; '))}"/>`;
  return undecided.length > 0 ? `<skipped message="undecided: ${escapeXml(undecided.join('; '))}"/>` : '';
}
