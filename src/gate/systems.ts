// The loads that the gate puts on a Microkit file: each client and flow in turn, and then all together.
import { LOAD } from '../results/metrics.js';
import { linkRates } from '../sim/composition.js';
import { flowName, nameOf } from '../spec/microkit/paths.js';
import { Spec } from '../spec/spec.js';

const TOGETHER = 'all together';
const STEPS = 10;

/** A client or a flow of a Microkit file. */
export interface Loadable {
  /** As in results. */
  readonly name: string;
  /** A client's name in the file. */
  readonly pd?: string;
}

/** Those that can be sent a load, by name. */
export function loadables({ microkit }: Spec): Loadable[] {
  if (microkit === null) return [];
  const { roles } = microkit;
  const receivers = roles.clients.filter(({ sendsOnly }) => sendsOnly !== true);
  const clients = receivers.length + roles.flows.length > 0 ? receivers : roles.clients;
  return [
    ...clients.map(({ pd }) => ({ name: nameOf(pd), pd: pd.name })),
    ...roles.flows.map((flow) => ({ name: flowName(flow, roles) })),
  ].sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** `shared` are those that both sides have. They come first, so that neither their order nor a newcomer moves their seeds. */
export function withEveryLoad(plain: Spec, shared: readonly Loadable[], alone = loadables(plain)): Spec {
  const roles = plain.microkit?.roles;
  const clients = roles?.clients.map(({ pd }) => pd) ?? [];
  const flows = roles?.flows.map((flow) => flowName(flow, roles)) ?? [];
  const linkMbps = Math.min(...linkRates(plain.cases[0].point));
  const loading = (loaded: readonly Loadable[]): object => {
    const isLoaded = (name: string): boolean => loaded.some((each) => each.name === name);
    const step = linkMbps / STEPS / loaded.length;
    const settings = [
      ...clients.map(nameOf).map((name) => [`system.clients.${name}.app`, isLoaded(name) ? 'echo' : 'idle'] as const),
      ...flows.map((name) => [`system.flows.${name}.load_mbps`, isLoaded(name) ? null : 0] as const),
    ];
    const loads = Array.from({ length: STEPS }, (_, i) => Math.max(i + 1, Math.round((i + 1) * step)));
    return { ...Object.fromEntries<string | number | null>(settings), sweep: { [LOAD]: loads } };
  };
  const variants = Object.fromEntries(alone.map((each) => [`${each.name} alone`, loading([each])]));
  const order = new Set([...shared.flatMap(({ pd }) => pd ?? []), ...clients.map(({ name }) => name).sort()]);
  const overlay = {
    microkit: { roles: { clients: [...order] } },
    variants: shared.length > 1 ? { ...variants, [TOGETHER]: loading(shared) } : variants,
  };
  return new Spec(plain.file, { set: plain.flags, plugins: plain.plugins, overlay, findFile: plain.findFile });
}
