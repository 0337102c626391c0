import { isDeepStrictEqual } from 'node:util';
import type { ClientTraffic, LinuxClient, SddfClient } from '../../sim/config.js';
import { coreConfig, patchSystem } from '../../spec/microkit/patch.js';
import type { Case, Spec } from '../../spec/spec.js';
import { resolveBuild } from '../../spec/system.js';

/** What the lab's commands are told of one system: files, by the variable that holds each one's path. */
export type BuildFiles = Readonly<Record<string, { readonly name: string; readonly content: string }>>;

const CONFIG_FORMAT = 1;
const TRAFFIC: readonly (keyof ClientTraffic)[] = [
  'name',
  'group',
  'app',
  'loadMbps',
  'packetBytes',
  'generators',
  'transport',
  'arrivals',
  'burstPackets',
  'packetMix',
];

const NEWER_KEYS = /^(others|forwarders|flows|[rt]x_?via|work_?cycles_?per_?byte)$/i;

/** For `JSON.stringify`. Stored points are found by their text, so keys that came later are left out while unused. */
export function withoutUnused(key: string, value: unknown): unknown {
  return NEWER_KEYS.test(key) && (value === 0 || isDeepStrictEqual(value, [])) ? undefined : value;
}

const json = (value: object): string => `${JSON.stringify(value, withoutUnused, 2)}\n`;

/** The same for cases that differ only in their traffic. */
export function configOf(spec: Spec, base: Case): string {
  const settings = spec.settingsOf(base);
  const system = resolveBuild(settings);
  const clients = Object.fromEntries(system.clients.map((client) => [client.name, clientConfig(client)]));
  // Linux's set-up is left to the lab unless the spec gives it. Stored points are found by this text.
  const setsLinux = settings.isOwn('system.linux') || settings.keysUnder('system.linux').length > 0;
  return json({ format: CONFIG_FORMAT, ...snakeCase(system), clients, ...(!setsLinux && { linux: undefined }) });
}

export function buildFiles(spec: Spec, base: Case): BuildFiles {
  const system = resolveBuild(spec.settingsOf(base));
  return {
    SDDF_BENCH_CONFIG: { name: 'config.json', content: configOf(spec, base) },
    ...(spec.microkit !== null &&
      system.stack === 'sddf' && {
        SDDF_BENCH_SYSTEM: { name: 'patched.system', content: patchSystem(spec.microkit, system).toString() },
        SDDF_BENCH_CORES: { name: 'cores.json', content: json(coreConfig(spec.microkit, system)) },
      }),
  };
}

function clientConfig(client: SddfClient | LinuxClient): object {
  const own = Object.entries(client).filter(([key]) => ![...TRAFFIC, 'hasCopier'].includes(key));
  return {
    ...snakeCase(Object.fromEntries(own)),
    ...('hasCopier' in client && !client.hasCopier && { copier: 'none' }),
  };
}

/** With its keys as a spec writes them. */
function snakeCase(value: object): object {
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]: [string, unknown]) => [
      key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
      typeof inner === 'object' && inner !== null && !Array.isArray(inner) ? snakeCase(inner) : inner,
    ]),
  );
}
