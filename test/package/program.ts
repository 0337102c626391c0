// A typed program that names every type in the library's signatures.
import {
  type Case,
  checkClaims,
  type ClaimOutcome,
  compare,
  type CompareOptions,
  type ParseOptions,
  parseSpec,
  readResults,
  type RunOptions,
  runSpec,
  type SpecOptions,
  writeReport,
  writeResults,
} from 'sddf-bench';

const overrides: SpecOptions = { set: ['traffic.samples=500'] };
const parsing: ParseOptions = { ...overrides, name: 'mine' };
const running: RunOptions = { jobs: 1, cache: false };
const judging: CompareOptions = { thresholds: { cpu_pct: 1 } };

const spec = parseSpec({ expect: [{ claim: 'It keeps up', metric: 'loss_pct', at_most: 0 }] }, parsing);
const first: Case = spec.cases[0];
const results = await runSpec(spec, running);
const claims: ClaimOutcome[] = checkClaims(results);
await writeResults('results/mine', results);
await writeReport('reports/mine', results);
console.log(first.variant, claims[0].status, compare(readResults('results/mine'), results, judging).outcome);
