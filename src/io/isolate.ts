// Runs someone else's code on a thread that can be stopped, whatever that code does.
import { parentPort, Worker, workerData } from 'node:worker_threads';
import { messageOf } from './errors.js';

export type Ending<Answer> =
  | { readonly how: 'answered'; readonly answer: Answer }
  | { readonly how: 'threw'; readonly error: Error }
  | { readonly how: 'exited' }
  | { readonly how: 'hung'; readonly seconds: number };

export interface Watch {
  /** The thread counts here each time that it enters and leaves the foreign code, so an odd count means that it is inside. */
  readonly crossings: Int32Array;
  /** It tells here what share of its task is done. */
  readonly progress: (share: number) => void;
}

const HANG_TIMEOUT_S = 4;
const LOOKS_A_SECOND = 4;

/** Starts a script that calls `serveIsolated`. All that it prints goes to stderr. */
export async function runIsolated<Answer>(
  script: string,
  task: unknown,
  progress?: Watch['progress'],
): Promise<Ending<Answer>> {
  const crossings = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  const worker = new Worker(script, { workerData: { task, crossings }, stdout: true, execArgv: [] });
  worker.stdout.on('data', (chunk: Buffer) => process.stderr.write(chunk));
  let timer: NodeJS.Timeout | undefined;
  const ending = await new Promise<Ending<Answer>>((resolve) => {
    let seen = 0;
    let looks = 0;
    timer = setInterval(() => {
      const count = Atomics.load(crossings, 0);
      looks = count === seen && count % 2 !== 0 ? looks + 1 : 0;
      seen = count;
      if (looks >= HANG_TIMEOUT_S * LOOKS_A_SECOND) resolve({ how: 'hung', seconds: HANG_TIMEOUT_S });
    }, 1000 / LOOKS_A_SECOND);
    worker.on('message', (news: number | { answer: Answer }) =>
      typeof news === 'number' ? progress?.(news) : resolve({ how: 'answered', answer: news.answer }),
    );
    worker.on('error', (error) =>
      resolve({ how: 'threw', error: error instanceof Error ? error : new Error(messageOf(error)) }),
    );
    worker.on('exit', () => resolve({ how: 'exited' }));
  });
  clearInterval(timer);
  await worker.terminate();
  return ending;
}

/** The thread's side: does the task, and answers once all that was printed has gone out. */
export async function serveIsolated(work: (task: unknown, watch: Watch) => Promise<unknown>): Promise<void> {
  const { task, crossings } = workerData as { readonly task: unknown; readonly crossings: Int32Array };
  const answer = await work(task, { crossings, progress: (share) => parentPort?.postMessage(share) });
  for (const stream of [process.stdout, process.stderr]) await new Promise((resolve) => stream.write('', resolve));
  parentPort?.postMessage({ answer });
}
