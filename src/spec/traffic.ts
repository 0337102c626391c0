import type { AppName, ClientTraffic, PacketMix } from '../sim/config.js';
import { APPS } from '../sim/sddf/apps/index.js';
import type { Settings } from './settings.js';

export const UDP_BYTES = 1472;
const TCP_BYTES = 1460;
/** The simple IMIX: seven, four and one IP packets of the least size, 576 and 1500 bytes. */
const IMIX = { 18: 7, 548: 4, 1472: 1 };

const TRAFFIC_KEYS = ['load_mbps', 'generators', 'arrivals', 'transport', 'packet_bytes', 'packet_mix'];

type Shares = Readonly<Record<string, number>>;

/** One client or flow, and where its settings are. */
export interface Member {
  readonly name: string;
  readonly group: string;
  readonly path: string;
}

export function resolveTraffic(settings: Settings, { name, group, path }: Member): ClientTraffic {
  const own = <Type extends number | string>(key: string, fallback: Type): Type =>
    settings.ownOrShared(`${path}.${key}`, `traffic.${key}`, fallback);
  const skip = (why: string, ...keys: readonly string[]): void =>
    settings.skip(why, ...keys.flatMap((key) => [`${path}.${key}`, `traffic.${key}`]));
  const given = settings.get<AppName>(`${path}.app`, 'echo');
  // A Microkit file's other clients are idle until the spec gives them a load.
  const loaded = settings.isOwn(`${path}.load_mbps`) || settings.isOwn(`${path}.sends_to`);
  const app = !settings.isOwn(`${path}.app`) && loaded ? 'echo' : given;
  const plain = { name, group, app, generators: 1, transport: 'udp', arrivals: 'paced', burstPackets: 1 } as const;
  const { traffic, answers } = APPS[app];
  if (traffic !== 'offered')
    skip(
      'idle clients get no traffic, and tx-mostly and tx-initiated ones send as fast as they can. Remove it.',
      ...TRAFFIC_KEYS,
    );
  if (!answers) skip('only a client that has a load and answers it has replies. Use app: echo.', 'reply_bytes');
  skip('only bursts have a length. Set arrivals: bursts.', 'burst_packets');
  if (traffic === 'none') return { ...plain, loadMbps: 0, packetBytes: UDP_BYTES };
  const transport = own<ClientTraffic['transport']>('transport', 'udp');
  const packetMix = traffic === 'offered' ? resolveMix(settings, path) : undefined;
  const packetBytes =
    packetMix?.reduce((mean, [bytes, share]) => mean + bytes * share, 0) ??
    own('packet_bytes', transport === 'tcp' ? TCP_BYTES : UDP_BYTES);
  if (packetMix) skip('packet_mix gives the sizes. Remove one of them.', 'packet_bytes');
  if (traffic === 'own') return { ...plain, loadMbps: null, packetBytes, transport };
  const arrivals = own<ClientTraffic['arrivals']>('arrivals', 'paced');
  const makesOwn = settings.originOf(`${path}.sends_to`) !== undefined;
  if (makesOwn) skip('a client with "sends_to" makes its own load. Remove it.', 'generators');
  skip('a mix is given whole, and not beside packet_bytes. Write packet_mix: {SIZE: SHARE, …}.', 'packet_mix');
  const replyBytes = answers ? settings.get<number | null>(`${path}.reply_bytes`, null) : null;
  return {
    ...plain,
    loadMbps: own('load_mbps', 100),
    packetBytes,
    generators: makesOwn ? 1 : own('generators', 4),
    transport,
    arrivals,
    burstPackets: arrivals === 'bursts' ? own('burst_packets', 32) : 1,
    ...(packetMix && { packetMix }),
    ...(replyBytes !== null && { replyBytes }),
  };
}

/** Every size that a client is sent. */
export function sizesSentTo({ packetMix, packetBytes }: ClientTraffic): number[] {
  return packetMix?.map(([bytes]) => bytes) ?? [packetBytes];
}

/** A client's own size, or mix, wins over the traffic's. */
function resolveMix(settings: Settings, path: string): PacketMix | undefined {
  const at = (where: string): Shares | 'imix' | null =>
    settings.get<Shares | 'imix' | null>(`${where}.packet_mix`, null);
  const given = at(path) ?? (settings.isOwn(`${path}.packet_bytes`) ? null : at('traffic'));
  if (given === null) return undefined;
  const shares = Object.entries<number>(given === 'imix' ? IMIX : given).filter(([, share]) => share > 0);
  const total = shares.reduce((sum, [, share]) => sum + share, 0);
  return shares.map(([bytes, share]) => [Number(bytes), share / total] as const).sort(([a], [b]) => a - b);
}
