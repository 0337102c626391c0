import type { PluginChoice, Point } from '../../config.js';
import type { Clock } from '../../engine/clock.js';
import { Random } from '../../engine/random.js';
import type { Policy, TxClient } from './policy.js';

/** What a plug-in's policy is made from, once for each point. */
export interface TxPolicySetUp {
  readonly clients: readonly { readonly name: string; readonly weight: number }[];
  /** The spec's `system.tx_mux.options`. */
  readonly options: Readonly<Record<string, unknown>>;
  /** From 0 up to 1, seeded by the point. */
  readonly random: () => number;
}

export interface TxPolicy {
  /** What each choice costs; 0 if left out. */
  readonly cycles?: number;
  /** `waiting[i]` is the length of client i's first frame, or 0 if it cannot send. Returns the index of one that can. */
  next(waiting: readonly number[], nowUs: number): number;
}

/** What a plug-in exports as `policies`. */
export type TxPolicies = Readonly<Record<string, (setUp: TxPolicySetUp) => TxPolicy>>;

/** A policy broke its contract. `code` is the source of the function at fault. */
export class PolicyError extends Error {
  constructor(
    message: string,
    readonly code: string,
  ) {
    super(message);
  }
}

/** Apart from every generator's. */
const RANDOM_STREAM = -2;

/** A user's policy. It chooses among the clients: ARP's rare frames go first, unasked. */
export class PluginPolicy implements Policy {
  readonly arbitrates = true;
  choiceCycles = 0;
  private readonly policy: TxPolicy;
  private readonly names: readonly string[];
  private readonly waiting: number[];
  private readonly clockMhz: number;

  constructor(
    { policy: name, options }: PluginChoice,
    policies: TxPolicies,
    clients: TxPolicySetUp['clients'],
    { seed, platform }: Point,
    private readonly clock: Clock,
  ) {
    if (!Object.hasOwn(policies, name)) throw new Error(`the policy "${name}" is a plug-in's, and was not given`);
    const random = new Random(seed, RANDOM_STREAM);
    this.names = clients.map((each) => each.name);
    this.waiting = clients.map(() => 0);
    this.clockMhz = platform.clockMhz;
    this.policy = policies[name]({ clients, options, random: () => random.next() });
  }

  next<Client extends TxClient>(clients: readonly Client[]): Client | null {
    const { waiting, names, policy } = this;
    const arp = clients.at(names.length);
    this.choiceCycles = 0;
    if (arp?.canSend) return arp;
    let any = false;
    let missCycles = 0;
    for (let i = 0; i < names.length; i++) {
      waiting[i] = clients[i].canSend ? clients[i].used.first.frameBytes : 0;
      any ||= waiting[i] > 0;
      missCycles += clients[i].used.missCycles;
    }
    if (!any) return null;
    const index = policy.next(waiting, this.clock.now / this.clockMhz);
    const { cycles = 0 } = policy;
    if (!Number.isInteger(index) || index < 0 || index >= names.length)
      this.fail(`"next" returned ${String(index)}, which is no client's index. Return 0 to ${names.length - 1}`);
    if (!clients[index].canSend)
      this.fail(
        `"next" chose client ${index} (${names[index]}), which cannot send. Choose one whose "waiting" is above 0`,
      );
    if (!Number.isFinite(cycles) || cycles < 0) this.fail(`"cycles" is ${String(cycles)}. Give a number of 0 or more`);
    this.choiceCycles = Math.round(cycles) + missCycles - clients[index].used.missCycles;
    return clients[index];
  }

  private fail(message: string): never {
    throw new PolicyError(message, String((this.policy as { next: unknown }).next));
  }
}
