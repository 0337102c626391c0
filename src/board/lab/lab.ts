import { isIP } from 'node:net';
import { dirname, resolve } from 'node:path';
import { type Origin, Problems, warningText } from '../../io/errors.js';
import { readText } from '../../io/read.js';
import { plural } from '../../io/text.js';
import { LIMITS } from '../../spec/limits.js';
import { checkFormat } from '../../spec/platform.js';
import { readSchema, validate } from '../../spec/validate.js';
import { parseYaml } from '../../spec/yaml.js';
import type { BuildInput, LabContent, LabEndpoint } from './schema.js';

export type Ports = Readonly<Record<'udp' | 'tcp' | 'utilisation', number>>;

/** Where one client of the board listens. */
export interface Endpoint {
  readonly host: string;
  readonly ports: Ports;
}

export interface Address {
  readonly host: string;
  readonly port: number;
}

export type CommandName = 'acquire' | 'build' | 'boot' | 'release';

/** How to reach one board. Nothing else names a command or a host. */
export interface Lab {
  readonly file: string;
  readonly folder: string;
  readonly commands: Readonly<Partial<Record<CommandName, string>>>;
  /** What `build` takes a system from. Null where the lab file does not say. */
  readonly buildReads: readonly BuildInput[] | null;
  /** The files that `boot` loads. Null where the lab file does not say. */
  readonly images: readonly string[] | null;
  readonly bootMarker: string | null;
  readonly warnings: readonly string[];
  /** One client's, or each one's by name. */
  readonly address: Endpoint | Map<string, Endpoint>;
  /** By the address that the console prints. */
  readonly forward: ReadonlyMap<string, Endpoint>;
  readonly ports: Ports;
  readonly generators: readonly Address[] | 'builtin';
  readonly warmupS: number;
  readonly cooldownS: number;
  readonly dropS: number | null;
  readonly timeoutsS: Readonly<Record<CommandName, number>> & { readonly point: number | null };
}

const LAB_FORMAT = 1;
export const PORTS: Ports = { udp: 1235, tcp: 1236, utilisation: 1237 };
const DAEMON_PORT = 8036;
const MAX_DAEMONS = 256;

type Complain = (key: string, message: string) => void;

export function readLab(file: string): Lab {
  const problems = new Problems();
  const text = readText(file, LIMITS.fileMib, (message) => problems.warn({ file }, message));
  const root = parseYaml(text, file, problems);
  checkFormat(root, LAB_FORMAT);
  const content = validate(root, readSchema('lab'), '', problems) as LabContent;
  problems.throwIfAny();
  const originOf = (key: string): Origin =>
    (root.kind === 'map' ? root.entries.find((entry) => entry.key === key)?.origin : undefined) ?? { file };
  const lab = toLab(file, content, (key, message) => problems.error(originOf(key), `${key}: ${message}`));
  problems.throwIfAny();
  return { ...lab, warnings: problems.warnings.map(warningText) };
}

export function showAddress({ host, port }: Address): string {
  return isIP(host) === 6 ? `[${host}]:${port}` : `${host}:${port}`;
}

function toLab(file: string, content: LabContent, complain: Complain): Omit<Lab, 'warnings'> {
  const { acquire, build, boot, release, address = {}, point_timeout_s: pointS } = content;
  const ports = { ...PORTS, ...content.ports };
  const toEndpoint = (key: string, given: LabEndpoint): Endpoint => {
    const own = typeof given === 'string' ? { address: given } : given;
    const host = own.address.trim();
    if (!isHost(host)) complain(key, `"${host}" is not a host name or an IP address. Ports go under "ports".`);
    return { host, ports: { ...ports, ...own.ports } };
  };
  const toEndpoints = (key: string, given: LabContent['forward'] = {}): Map<string, Endpoint> =>
    new Map(Object.entries(given).map(([name, each]) => [name, toEndpoint(key, each)]));
  if (content.address === undefined && boot === undefined)
    complain('address', 'it is missing, and there is no "boot" whose console could tell it. Add one of the two.');
  if (content.boot_marker?.trim() === '')
    complain('boot_marker', 'it is empty. Give text that only a new boot prints.');
  if (content.boot_marker !== undefined && boot === undefined)
    complain('boot_marker', 'there is no "boot" whose console could show it. Add one.');
  if (content.build_reads !== undefined && build === undefined)
    complain('build_reads', 'there is no "build". Add one.');
  return {
    file,
    buildReads: content.build_reads ?? null,
    images: content.images ?? null,
    bootMarker: content.boot_marker?.trim() ?? null,
    folder: dirname(resolve(file)),
    commands: { acquire, build, boot, release },
    address: typeof address === 'string' ? toEndpoint('address', address) : toEndpoints('address', address),
    forward: toEndpoints('forward', content.forward),
    ports,
    generators: toGenerators(content.generators ?? [], (message) => complain('generators', message)),
    warmupS: content.warmup_s ?? 10,
    cooldownS: content.cooldown_s ?? 10,
    dropS: content.drop_s ?? null,
    timeoutsS: {
      acquire: content.acquire_timeout_s ?? 3600,
      build: content.build_timeout_s ?? 1800,
      boot: content.boot_timeout_s ?? Math.max(20, pointS ?? 180),
      release: content.release_timeout_s ?? 60,
      point: pointS ?? null,
    },
  };
}

function toGenerators(given: readonly string[], complain: (message: string) => void): Lab['generators'] {
  const names = given.map((name) => name.trim());
  if (names.length === 0) complain('there are none. List ipbench daemons, or write "builtin" to use this machine.');
  if (names.some((name) => /^built-?in\.?$/i.test(name))) {
    if (names.length > 1) complain('"builtin" cannot be mixed with daemons. Keep one kind.');
    return 'builtin';
  }
  if (names.length > MAX_DAEMONS)
    complain(`${plural(names.length, 'daemon')} are beyond the limit of ${MAX_DAEMONS}. List fewer.`);
  const daemons = names.slice(0, MAX_DAEMONS).map((name) => {
    const [, host, digits] = /^\[(.*)\](?::(\d+))?$/.exec(name) ?? /^([^:]*):(\d+)$/.exec(name) ?? [name, name];
    const port = Number((digits as string | undefined) ?? DAEMON_PORT);
    if (!isHost(host) || port < 1 || port > 65_535)
      complain(`"${name}" is not HOST or HOST:PORT. List one in each item.`);
    return { host, port };
  });
  const twice = daemons.map(showAddress).find((name, i, all) => all.indexOf(name) < i);
  if (twice !== undefined) complain(`${twice} is listed twice, but a daemon runs one test at a time. Remove one.`);
  return daemons;
}

function isHost(text: string): boolean {
  return isIP(text) !== 0 || (/^\w[\w.-]*$/.test(text) && !/^[\d.]+$/.test(text));
}
