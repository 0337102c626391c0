// The driver and the muxes of one NIC. `scopes` are where their settings are looked for, the NIC's own first.
import type { NicStack } from '../sim/composition.js';
import { ORDER_NAMES } from '../sim/config.js';
import { PRESENT } from './assignments.js';
import { DRIVER, LIMITS, QUEUE_SIZE } from './limits.js';
import { choosePlugin, type Plugin } from './plugin.js';
import { scheduling, timesliced } from './scheduling.js';
import type { Settings } from './settings.js';
import type { Value } from './validate.js';

export const NEEDS_BANDWIDTH = 'only the bandwidth policy uses it. Set system.tx_mux.policy: bandwidth.';
export const NEEDS_PLUGIN = "only a plug-in's policy uses it. Name one as system.tx_mux.policy.";
export const NEEDS_THESIS = "today's sDDF has no such component. Remove it, or set system.protocol: thesis.";

/** What a NIC's clients need to know of it. */
export interface NicBasics {
  /** The shared Rx buffers. */
  readonly pool: number;
  readonly limited: boolean;
  /** The name of a built-in order, or of a plug-in's policy. */
  readonly order: string;
  readonly weighted: boolean;
}

export interface NicNeeds {
  readonly thesis: boolean;
  readonly rxMuxBudgetUs: number;
  /** All that can be sent through it. */
  readonly txBuffers: number;
  readonly plugins: readonly Plugin[];
}

export function resolveBasics(settings: Settings, scopes: readonly string[]): NicBasics {
  const policy = settings.first<string>(scopes, 'tx_mux.policy', 'simple');
  const limited = policy === 'bandwidth';
  const order = limited ? settings.first<string>(scopes, 'tx_mux.order', 'simple') : policy;
  const pool = settings.first(scopes, 'driver.queues.rx_free', QUEUE_SIZE);
  return { pool, limited, order, weighted: !ORDER_NAMES.some((name) => name === order) };
}

export function resolveStack(settings: Settings, scopes: readonly string[], needs: NicNeeds): NicStack {
  const { pool, limited, order, weighted } = resolveBasics(settings, scopes);
  const at = (key: string): string[] => scopes.map((scope) => `${scope}.${key}`);
  if (!limited) settings.skip(NEEDS_BANDWIDTH, ...at('tx_mux.order'), ...at('tx_mux.window_us'));
  if (!weighted) settings.skip(NEEDS_PLUGIN, ...at('tx_mux.options'));
  if (!needs.thesis) settings.skip(NEEDS_THESIS, 'system.tx_driver');
  const driver = scheduling(settings, at('driver'), DRIVER);
  const rxMux = scheduling(settings, at('rx_mux'), timesliced(0, 99, needs.rxMuxBudgetUs));
  const txMux = scheduling(settings, at('tx_mux'), timesliced(0, 100));
  const options = (): Record<string, unknown> =>
    at('tx_mux.options').reduceRight((shared, path) => ({ ...shared, ...optionsAt(settings, path) }), {});
  const stack: NicStack = {
    driver: {
      ...driver,
      queues: {
        rxUsed: settings.first(scopes, 'driver.queues.rx_used', pool),
        rxFree: pool,
        txUsed: settings.first(
          scopes,
          'driver.queues.tx_used',
          Math.min(needs.txBuffers || QUEUE_SIZE, LIMITS.queueSize),
        ),
      },
    },
    txDriver:
      needs.thesis && settings.has('system.tx_driver')
        ? scheduling(settings, 'system.tx_driver', { ...DRIVER, core: driver.core, priority: 102 })
        : null,
    rxMux,
    txMux: {
      ...txMux,
      order: ORDER_NAMES.find((name) => name === order) ?? 'simple',
      ...(weighted && { plugin: choosePlugin(order, options(), needs.plugins) }),
      windowUs: limited ? settings.first(scopes, 'tx_mux.window_us', 10_000) : null,
    },
  };
  return {
    ...stack,
    ...(settings.has('system.rx_free_mux') && {
      rxFreeMux: scheduling(settings, 'system.rx_free_mux', timesliced(rxMux.core, rxMux.priority, rxMux.budgetUs)),
    }),
    ...(settings.has('system.tx_free_mux') && {
      txFreeMux: scheduling(settings, 'system.tx_free_mux', timesliced(txMux.core, txMux.priority)),
    }),
  };
}

function optionsAt(settings: Settings, path: string): Record<string, unknown> {
  const valueAt = (inner: string): unknown => {
    const value = settings.get<Value>(inner, PRESENT);
    if (value === PRESENT) return optionsAt(settings, inner);
    return value === 'true' || value === 'false' ? value === 'true' : value;
  };
  return Object.fromEntries(settings.keysUnder(path).map((key) => [key, valueAt(`${path}.${key}`)]));
}
