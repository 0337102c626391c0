import type { LinuxSettings } from '../sim/config.js';
import type { Settings } from './settings.js';

const PRESETS: Record<'thesis' | 'stock', LinuxSettings> = {
  thesis: { governor: 'fixed', echo: 'real-time', meter: 'cache-walking' },
  stock: { governor: 'schedutil', echo: 'normal', meter: 'none' },
};

export function resolveLinuxSettings(settings: Settings): LinuxSettings {
  const named = settings.get<keyof typeof PRESETS>('system.linux', 'thesis');
  const { governor, echo, meter } = PRESETS[settings.get('system.linux.preset', named)];
  return {
    governor: settings.get('system.linux.governor', governor),
    echo: settings.get('system.linux.echo', echo),
    meter: settings.get('system.linux.meter', meter),
  };
}
