// How near the figures of Chapter 7's experiments, stopped at their precision, come to those of 600,000 samples.
import { loadSpec, runSpec } from '../dist/index.js';
import { CHAPTER_7 } from './process.js';

const LIMITS_PCT = { throughput_mbps: 0.5, cpu_pct: 0.5, rtt_median_us: 2, rtt_p99_us: 3 };

export async function accuracy() {
  const rowsOf = async (...set) => {
    const rows = [];
    for (const name of CHAPTER_7) rows.push(...(await runSpec(loadSpec(name, { set }))).tables.results.rows);
    return rows;
  };
  const [stopped, long] = [await rowsOf(), await rowsOf('traffic.samples=600000')];
  const table = Object.entries(LIMITS_PCT).map(([metric, limit]) => {
    const errors = long.flatMap((row, i) =>
      row[metric] ? [100 * Math.abs(stopped[i][metric] / row[metric] - 1)] : [],
    );
    const within = (100 * errors.filter((error) => error <= limit).length) / errors.length;
    const ninth = errors.toSorted((a, b) => a - b)[Math.floor(0.9 * errors.length)];
    return [
      metric,
      { 'limit %': limit, '% of rows within': +within.toFixed(1), 'nine in ten within %': +ninth.toFixed(2) },
    ];
  });
  console.log("\nChapter 7's figures against 600,000 samples");
  console.table(Object.fromEntries(table));
}
