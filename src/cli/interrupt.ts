import { notify } from './terminal.js';

const EXIT_CODES = { SIGINT: 130, SIGTERM: 143, SIGHUP: 129 };

let advice = 'Run the same command again to continue.';
/** Ends work that must clean up after itself. */
let windDown: (() => Promise<unknown>) | null = null;

/** What to tell someone who presses Ctrl-C from now on. */
export function onInterrupt(howToContinue: string): void {
  advice = howToContinue;
}

/** Every file is replaced in one step, so there is nothing to finish before leaving but `interruptible` work. */
export function exitOnInterrupt(): void {
  for (const [signal, code] of Object.entries(EXIT_CODES)) {
    process.on(signal, () => {
      notify(`Interrupted. ${advice}`);
      if (windDown === null) process.exit(code);
      notify('Cleaning up first.');
      void windDown().then(() => process.exit(code));
    });
  }
}

/** Does work that is told of an interrupt, and is waited for however many more follow. It then never returns. */
export async function interruptible<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  const result = work(controller.signal);
  const settled = Promise.allSettled([result]);
  windDown = () => {
    controller.abort(new Error('interrupted'));
    return settled;
  };
  await settled;
  windDown = null;
  return controller.signal.aborted ? new Promise<never>(() => undefined) : result;
}
