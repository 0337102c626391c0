// The process that `drawApart` starts. It answers with the chart, or with why there is none.
import { Worker } from 'node:worker_threads';
import { getOneMessage, sendMessage } from 'execa';
import { messageOf } from '../io/errors.js';
import { CHART_LIMITS } from './draw-apart.js';
import { draw, type DrawJob } from './render.js';

// Drawing never yields, and V8's own limit leaves typed arrays out. So another thread keeps watch.
const OVER = `process.memoryUsage.rss() > ${CHART_LIMITS.mib * 2 ** 20} || process.uptime() > ${2 * CHART_LIMITS.seconds}`;
const WATCH = `setInterval(() => (${OVER}) && process.kill(process.pid, 'SIGKILL'), 20)`;
new Worker(WATCH, { eval: true }).unref();

const job = (await getOneMessage()) as DrawJob;
await sendMessage(await draw(job).catch((error: unknown) => messageOf(error).slice(0, 200)));
