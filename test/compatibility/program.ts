// A program written against the first release. It uses every export of that release, and must never need a change.
import {
  compare,
  type Comparison,
  InputError,
  loadSpec,
  type Measurement,
  type Point,
  readResults,
  type Results,
  runSpec,
  simulate,
  type Spec,
} from 'sddf-bench';

const spec: Spec = loadSpec('small.yaml', { set: ['title=Mine'] });
const point: Point = spec.cases[0].point;
const samples: number = point.samples;
const copier: number = point.system.stack === 'sddf' ? point.system.clients[0].copier.priority : 0;
const measurement: Measurement = simulate({ ...point, seed: 1 });
const stored: Results = readResults('results/small');
const fresh: Results = await runSpec(spec, { jobs: 1, cache: false });
const comparison: Comparison = compare(stored, fresh, { thresholds: { cpu_pct: 1 } });
const verdicts: ('regression' | 'improvement' | 'noise' | 'unchanged')[] = comparison.experiments.flatMap(
  ({ differences }) => differences.map(({ verdict }) => verdict),
);

let refused = false;
try {
  loadSpec('nowhere.yaml');
} catch (error) {
  refused = error instanceof InputError;
}

console.log(
  JSON.stringify({
    title: spec.title,
    samples,
    copier,
    mbps: Math.round(measurement.total.throughputMbps / 10) * 10,
    passed: comparison.passed,
    verdicts: [...new Set(verdicts)],
    refused,
  }),
);
