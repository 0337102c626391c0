// What a count sends.
import { sha256 } from '../io/hash.js';
import type { Traffic } from '../results/count-files.js';
import { MSS } from './net/tcp.js';

/** The server to count. With nothing given, it is sDDF's echo server. */
export interface Service {
  readonly udpPort?: number;
  readonly tcpPort?: number;
  readonly request?: Buffer;
}

/** The largest request that one frame holds under UDP. */
export const MAX_DATAGRAM = 1472;

/** The burst that is left out of the fit, so that it can check it. */
export const CHECK_BURST = 4;

export const NO_TRAFFIC: Traffic = { transport: 'none', payload_bytes: 0, burst: 0, packets: 0 };

/** Over twice the window of sDDF's echo server. */
const STREAM_SEGMENTS = 96;

export function isEcho({ udpPort, tcpPort, request }: Service): boolean {
  return (udpPort ?? tcpPort ?? request) === undefined;
}

export function isStream({ transport, burst }: Pick<Traffic, 'transport' | 'burst'>): boolean {
  return transport === 'tcp' && burst > 1;
}

/** `packets` is how many the guest's own counters need. Not every server takes its requests in a stream. */
export function trafficFor({ udpPort, tcpPort, request }: Service): Traffic[] {
  const udp = (bytes: number, burst: number): Traffic => ({
    transport: 'udp',
    payload_bytes: bytes,
    burst,
    packets: 128,
  });
  const tcp = (burst: number): Traffic => ({
    transport: 'tcp',
    payload_bytes: request?.length ?? MSS,
    burst,
    packets: 64,
  });
  const sizes = request ? [request.length] : [64, MAX_DATAGRAM];
  const datagrams = [
    ...sizes.flatMap((bytes) => [1, 8, 32].map((burst) => udp(bytes, burst))),
    udp(request?.length ?? 512, CHECK_BURST),
  ];
  const segments = request ? [tcp(1)] : [tcp(1), tcp(STREAM_SEGMENTS)];
  const both = (udpPort ?? tcpPort) === undefined;
  return [...(both || udpPort !== undefined ? datagrams : []), ...(both || tcpPort !== undefined ? segments : [])];
}

/** As the manifest has it, so that counts of different traffic are known. Undefined for the echo server's. */
export function describeService(service: Service): string | undefined {
  const { udpPort, tcpPort, request } = service;
  const parts = [
    udpPort !== undefined && `UDP port ${udpPort}`,
    tcpPort !== undefined && `TCP port ${tcpPort}`,
    request && `a request of ${request.length} bytes (SHA-256 ${sha256(request).slice(0, 12)})`,
  ];
  return isEcho(service) ? undefined : parts.filter(Boolean).join(', ');
}
