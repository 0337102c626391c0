import type { Traffic } from '../results/count-files.js';

/** The size that is left out of the fit, so that it can check it. */
export const CHECK_BYTES = 512;

export const NO_TRAFFIC: Traffic = { transport: 'none', payload_bytes: 0, burst: 0, packets: 0 };

const udp = (bytes: number, burst: number): Traffic => ({
  transport: 'udp',
  payload_bytes: bytes,
  burst,
  packets: 128,
});

/** What every count sends. `packets` is how many the guest's own counters need. */
export const TRAFFIC: readonly Traffic[] = [
  ...[64, 1472].flatMap((bytes) => [1, 8, 32].map((burst) => udp(bytes, burst))),
  udp(CHECK_BYTES, 4),
  { transport: 'tcp', payload_bytes: 1460, burst: 1, packets: 64 },
];
