import type { Buffer } from '../net/buffer.js';

/** What a PD is to do with a buffer from one of its queues: the same for all, or a thing for each flow. */
export class ByFlow<Choice> {
  private readonly choices: (Choice | undefined)[] = [];
  private forAll: Choice | undefined;

  /** `flow` is an index into `trafficOf`, or null for every packet that has no choice of its own. */
  set(flow: number | null, choice: Choice): void {
    if (flow === null) this.forAll = choice;
    else this.choices[flow] = choice;
  }

  get({ flow: { client } }: Buffer): Choice {
    const choice = (client >= 0 && client < this.choices.length ? this.choices[client] : undefined) ?? this.forAll;
    if (choice === undefined) throw new Error(`a packet of flow ${client} has strayed from its route`);
    return choice;
  }
}
