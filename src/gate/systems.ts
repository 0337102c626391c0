// The loads that the gate puts on a Microkit file: each client in turn, and then all together.
import { LOAD } from '../results/metrics.js';
import type { Pd } from '../spec/microkit/description.js';
import { nameOf } from '../spec/microkit/system.js';
import { Spec } from '../spec/spec.js';

const TOGETHER = 'all together';
const STEPS = 10;
const LINK_MBPS = 1000;

/** The PDs of the clients that can be sent a load, by name. */
export function loadableClients({ microkit }: Spec): Pd[] {
  const clients = microkit?.roles.clients ?? [];
  const receivers = clients.filter(({ sendsOnly }) => sendsOnly !== true);
  return (receivers.length > 0 ? receivers : clients).map(({ pd }) => pd).sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** `shared` are the clients that both sides have. They come first, so that neither their order nor a newcomer moves their seeds. */
export function withEveryLoad(plain: Spec, shared: readonly Pd[], alone = loadableClients(plain)): Spec {
  const everyone = plain.microkit?.roles.clients.map(({ pd }) => pd) ?? [];
  const loading = (loaded: readonly Pd[]): object => {
    const apps = everyone.map(
      (pd) => [nameOf(pd), { app: loaded.some(({ name }) => name === pd.name) ? 'echo' : 'idle' }] as const,
    );
    const step = LINK_MBPS / STEPS / loaded.length;
    const loads = Array.from({ length: STEPS }, (_, i) => Math.max(i + 1, Math.round((i + 1) * step)));
    return { system: { clients: Object.fromEntries(apps) }, sweep: { [LOAD]: loads } };
  };
  const variants = Object.fromEntries(alone.map((pd) => [`${nameOf(pd)} alone`, loading([pd])]));
  const order = new Set([...shared.map(({ name }) => name), ...everyone.map(({ name }) => name).sort()]);
  return new Spec(plain.file, plain.flags, plain.plugins, {
    microkit: { roles: { clients: [...order] } },
    variants: shared.length > 1 ? { ...variants, [TOGETHER]: loading(shared) } : variants,
  });
}
