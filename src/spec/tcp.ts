import type { TcpSettings } from '../sim/config.js';
import { MICROKIT_BUDGET_US } from './limits.js';
import type { Settings } from './settings.js';

interface Preset {
  readonly tcp: TcpSettings;
  readonly rxMuxBudgetUs: number;
}

const WINDOW_BYTES = 44 * 1460;

/** sDDF's echo server as it ships (au-ts/sddf 7e0a30a6), and as tuned in ab8aea2e. */
const PRESETS: Record<'stock' | 'tuned', Preset> = {
  stock: {
    tcp: {
      windowBytes: WINDOW_BYTES,
      sendBufferBytes: WINDOW_BYTES,
      ringBytes: WINDOW_BYTES,
      windowReopens: 'on-ack',
      push: 'on-data',
      clock: 'timer',
      timer: 'periodic',
    },
    rxMuxBudgetUs: MICROKIT_BUDGET_US,
  },
  tuned: {
    tcp: {
      windowBytes: WINDOW_BYTES,
      sendBufferBytes: 2 * WINDOW_BYTES,
      ringBytes: 2 * WINDOW_BYTES + 2920,
      windowReopens: 'on-copy',
      push: 'on-ack',
      clock: 'counter',
      timer: 'when-due',
    },
    rxMuxBudgetUs: 20_000,
  },
};

export function resolveTcp(settings: Settings): Preset {
  const named = settings.get<keyof typeof PRESETS>('system.tcp', 'stock');
  const { tcp, rxMuxBudgetUs } = PRESETS[settings.get('system.tcp.preset', named)];
  return {
    tcp: {
      windowBytes: settings.get('system.tcp.window_bytes', tcp.windowBytes),
      sendBufferBytes: settings.get('system.tcp.send_buffer_bytes', tcp.sendBufferBytes),
      ringBytes: settings.get('system.tcp.ring_bytes', tcp.ringBytes),
      windowReopens: settings.get('system.tcp.window_reopens', tcp.windowReopens),
      push: settings.get('system.tcp.push', tcp.push),
      clock: settings.get('system.tcp.clock', tcp.clock),
      timer: settings.get('system.tcp.timer', tcp.timer),
    },
    rxMuxBudgetUs,
  };
}
