import type { Thread } from './thread.js';

/** A core's runnable threads, the running one included: by priority, then first come, first served. */
export class ReadyList {
  first: Thread | null = null;

  /** Adds a thread behind those of its priority, or ahead of them where it is in mid-turn. */
  add(thread: Thread, ahead = false): void {
    const threshold = thread.actingAs.priority + (ahead ? 1 : 0);
    let before: Thread | null = null;
    let after = this.first;
    while (after !== null && after.actingAs.priority >= threshold) {
      before = after;
      after = after.nextReady;
    }
    thread.nextReady = after;
    if (before === null) this.first = thread;
    else before.nextReady = thread;
  }

  remove(thread: Thread): void {
    if (this.first === thread) {
      this.first = thread.nextReady;
      return;
    }
    let before = this.first;
    while (before !== null && before.nextReady !== thread) before = before.nextReady;
    if (before === null) throw new Error(`${thread.account.name} is not ready`);
    before.nextReady = thread.nextReady;
  }
}
