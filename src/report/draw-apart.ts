// A user's own Vega-Lite can ask for any amount of time and memory. A thread that runs out can take its process with it.
import { InputError } from '../io/errors.js';
import { packagePath } from '../io/package.js';
import type { DrawJob, Drawn } from './render.js';

export const CHART_LIMITS = { seconds: 20, mib: 600 };

/** Draws in a process of its own, within those limits. */
export async function drawApart(job: DrawJob): Promise<Drawn> {
  const { execaNode } = await import('execa');
  const { ipcOutput, timedOut } = await execaNode(packagePath('dist', 'report', 'draw-process.js'), {
    ipcInput: job,
    nodeOptions: [],
    timeout: 1000 * CHART_LIMITS.seconds,
    killSignal: 'SIGKILL',
    stdio: 'ignore',
    reject: false,
  });
  const limit = timedOut
    ? `takes over the limit of ${CHART_LIMITS.seconds} s`
    : `needs over the limit of ${CHART_LIMITS.mib} MiB of memory`;
  const [answer = `it ${limit}`] = ipcOutput as (Drawn | string)[];
  if (typeof answer !== 'string') return answer;
  throw new InputError(
    `the chart "${job.chart.name}" cannot be drawn: ${answer}. The results are kept. Mend its vega_lite, and run "plot --spec".`,
  );
}
