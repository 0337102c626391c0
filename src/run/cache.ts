import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { filesBelow, isFolder, writeAtomically } from '../io/files.js';
import { sha256 } from '../io/hash.js';
import { packagePath } from '../io/package.js';
import type { Point } from '../sim/config.js';
import type { Measurement } from '../sim/measurement.js';

const BUILD_FOLDER = /^sim-[\da-f]{16}$/;

function simulatorHash(): string {
  const code = filesBelow(packagePath('dist', 'sim'), Infinity).filter((file) => file.endsWith('.js'));
  return sha256(Buffer.concat(code.map((file) => readFileSync(file))));
}

export function defaultCacheFolder(): string {
  const { SDDF_BENCH_CACHE: own, XDG_CACHE_HOME: shared } = process.env;
  return resolve(own || join(shared || join(homedir(), '.cache'), 'sddf-bench'));
}

/** A point is plain data in a fixed order, with its seed and its whole platform in it. */
export function pointKey(point: Point): string {
  return sha256(JSON.stringify(point)).slice(0, 40);
}

export interface CacheUsage {
  readonly points: number;
  readonly bytes: number;
}

/** Finished points: a file for each, in a folder for each build of the simulator. */
export class Cache {
  private readonly build = `sim-${simulatorHash().slice(0, 16)}`;

  constructor(readonly folder: string) {}

  /** Undefined where the entry is missing or damaged. */
  get(key: string): Measurement | undefined {
    try {
      const [checksum, json] = readFileSync(this.path(key), 'utf8').split('\n');
      return checksum === sha256(key + json) ? (JSON.parse(json) as Measurement) : undefined;
    } catch {
      return undefined;
    }
  }

  set(key: string, measurement: Measurement): void {
    const json = JSON.stringify(measurement);
    writeAtomically(this.path(key), `${sha256(key + json)}\n${json}\n`);
  }

  /** What this build can use, and what other builds left. */
  usage(): { current: CacheUsage; stale: CacheUsage } {
    const measure = (builds: readonly string[]): CacheUsage => {
      const files = builds.flatMap((build) => filesBelow(join(this.folder, build), 1));
      return {
        points: files.length,
        bytes: files.reduce((sum, file) => sum + (statSync(file, { throwIfNoEntry: false })?.size ?? 0), 0),
      };
    };
    const builds = this.builds();
    return {
      current: measure(builds.filter((each) => each === this.build)),
      stale: measure(builds.filter((each) => each !== this.build)),
    };
  }

  /** Removes entries, and nothing else that the folder may hold. */
  clear(staleOnly: boolean): void {
    for (const build of this.builds()) {
      if (!staleOnly || build !== this.build) rmSync(join(this.folder, build), { recursive: true, force: true });
    }
  }

  private builds(): string[] {
    return isFolder(this.folder) ? readdirSync(this.folder).filter((name) => BUILD_FOLDER.test(name)) : [];
  }

  private path(key: string): string {
    return join(this.folder, this.build, key.slice(0, 2), `${key.slice(2)}.point`);
  }
}
