import { notify } from './terminal.js';

let advice = 'Run the same command again to continue.';

/** What to tell someone who presses Ctrl-C from now on. */
export function onInterrupt(howToContinue: string): void {
  advice = howToContinue;
}

/** Every file is replaced in one step, so there is nothing to finish before leaving. */
export function exitOnInterrupt(): void {
  for (const [signal, code] of Object.entries({ SIGINT: 130, SIGTERM: 143, SIGHUP: 129 })) {
    process.on(signal, () => {
      notify(`Interrupted. ${advice}`);
      process.exit(code);
    });
  }
}
