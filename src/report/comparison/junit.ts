import type { Comparison } from '../../analysis/compare/compare.js';
import { escapeXml } from '../../io/text.js';
import { groupBy } from '../../results/table.js';
import { describeDifference, pointName } from './summary.js';

interface TestCase {
  readonly name: string;
  readonly failures: readonly string[];
}

/** A suite for each experiment, and a case for each point and client. */
export function comparisonJunit({ experiments, missingExperiments }: Comparison): string {
  const suites = [
    ...experiments.map(({ name, differences, missing }) => ({
      name,
      cases: [
        ...[...groupBy(differences, pointName)].map(([point, own]): TestCase => {
          return {
            name: point,
            failures: own.filter(({ verdict }) => verdict === 'regression').map(describeDifference),
          };
        }),
        ...missing.map((text): TestCase => ({ name: text, failures: [text] })),
      ],
    })),
    ...missingExperiments.map((name) => ({ name, cases: [{ name, failures: ['the experiment has vanished'] }] })),
  ];
  const counts = (cases: readonly TestCase[]): string =>
    `tests="${cases.length}" failures="${cases.filter(({ failures }) => failures.length > 0).length}"`;
  const lines = suites.flatMap((suite) => [
    `  <testsuite name="${escapeXml(suite.name)}" ${counts(suite.cases)}>`,
    ...suite.cases.map(({ name, failures }) => {
      const failure = failures.length === 0 ? '' : `<failure message="${escapeXml(failures.join('; '))}"/>`;
      return `    <testcase classname="${escapeXml(suite.name)}" name="${escapeXml(name)}">${failure}</testcase>`;
    }),
    '  </testsuite>',
  ]);
  const head = `<testsuites name="sddf-bench" ${counts(suites.flatMap(({ cases }) => cases))}>`;
  return ['<?xml version="1.0" encoding="UTF-8"?>', head, ...lines, '</testsuites>', ''].join('\n');
}
