// The format of lab files.
import { z } from 'zod';
import { real } from '../../spec/json-schema.js';

export const BUILD_INPUTS = ['system', 'cores', 'config'] as const;
export type BuildInput = (typeof BUILD_INPUTS)[number];

const port = z.int().min(1).max(65_535);
const ports = z.strictObject({ udp: port, tcp: port, utilisation: port }).partial();
const endpoint = z.union([z.string(), z.strictObject({ address: z.string(), ports: ports.optional() })]);
const seconds = (least: number, description: string): z.ZodNumber => real(least, 86_400, description);

export const labSchema = z
  .strictObject({
    format: z.int().min(1),
    acquire: z.string().describe('Locks the board'),
    build: z.string().describe('Builds an image for one system'),
    boot: z.string().describe('Boots the board and keeps running; its output is the console'),
    release: z.string().describe('Unlocks the board'),
    build_reads: z
      .array(z.enum(BUILD_INPUTS))
      .describe('Which of SDDF_BENCH_SYSTEM, _CORES and _CONFIG the build heeds'),
    images: z.array(z.string()).describe('The files that "boot" loads'),
    boot_marker: z.string().describe("Text with which this boot's console begins"),
    address: z
      .union([z.string(), z.record(z.string(), endpoint)])
      .describe("The loaded client's address, or each client's by name; by default, read from the console"),
    forward: z.record(z.string(), endpoint).describe('Where to reach each address that the console prints'),
    ports,
    generators: z.array(z.string()).describe('ipbench daemons, as HOST or HOST:PORT; or builtin, this machine'),
    warmup_s: seconds(0, 'Load before the samples'),
    cooldown_s: seconds(0, 'Load after the samples'),
    drop_s: z.int().min(1).max(3600).describe('ipbench ignores a reply that is later than this'),
    point_timeout_s: seconds(0.1, "By default, worked out from the point's load and samples"),
    acquire_timeout_s: seconds(0.1, 'How long to wait for the lock'),
    build_timeout_s: seconds(0.1, 'How long a build may take'),
    boot_timeout_s: seconds(0.1, 'How long the board may take to come up'),
    release_timeout_s: seconds(0.1, 'How long unlocking may take'),
  })
  .partial();

export type LabContent = z.infer<typeof labSchema>;
export type LabEndpoint = z.infer<typeof endpoint>;
