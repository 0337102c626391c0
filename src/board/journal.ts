import { existsSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Notify } from '../io/errors.js';
import { makeFolder, writeAtomically } from '../io/files.js';
import { sha256 } from '../io/hash.js';
import type { Environment } from '../io/job.js';
import type { TableRows } from '../results/table.js';
import type { Case, Spec } from '../spec/spec.js';
import { withoutUnused } from './lab/build.js';
import type { Lab } from './lab/lab.js';
import type { ImageHashes } from './lab/record.js';
import { loadsOf } from './load/load.js';
import { type Log, logTo } from '../io/log.js';
import type { Boot } from './plan.js';
import type { MeasuredPoint } from './point.js';

const JOURNAL_FORMAT = 1;

/** A measured point. `images` is absent where an earlier release measured it. */
export interface Kept {
  readonly rows: TableRows;
  readonly images?: ImageHashes;
}

/** What a run has measured so far, in `unfinished/`. That becomes `raw/` when it ends, so only a broken-off run continues. */
export class Journal {
  readonly folder: string;

  constructor(
    private readonly results: string,
    private readonly spec: Spec,
    private readonly lab: Lab,
    private readonly notify: Notify,
  ) {
    this.folder = join(results, 'unfinished');
  }

  /** A case's rows, if it was measured on the same system, in the same way. */
  find(boot: Boot, each: Case): Kept | undefined {
    try {
      const stored = JSON.parse(readFileSync(this.fileOf(each, 'json'), 'utf8')) as Record<string, unknown>;
      const same = stored.format === JOURNAL_FORMAT && stored.key === this.keyOf(boot, each);
      return same ? { rows: stored.rows as TableRows, images: stored.images as ImageHashes | undefined } : undefined;
    } catch {
      return undefined;
    }
  }

  /** Forgets a point that turned out to be of another image. */
  drop(each: Case): void {
    rmSync(this.fileOf(each, 'json'), { force: true });
  }

  store(boot: Boot, each: Case, { rows, raw }: MeasuredPoint, images: ImageHashes): void {
    for (const [name, content] of Object.entries(raw)) writeAtomically(this.fileOf(each, name), content);
    const { variant, swept, repeat } = each;
    const stored = { format: JOURNAL_FORMAT, key: this.keyOf(boot, each), variant, swept, repeat, images, rows };
    writeAtomically(this.fileOf(each, 'json'), `${JSON.stringify(stored)}\n`);
  }

  /** Writes what the lab's commands are told of a system, and gives the variables that name those files. */
  describe({ files }: Boot, number: number): Environment {
    return Object.fromEntries(
      Object.entries(files).map(([variable, { name, content }]) => {
        const path = resolve(this.folder, `system-${number}`, name);
        writeAtomically(path, content);
        return [variable, path];
      }),
    );
  }

  log(name: string): Log {
    makeFolder(this.folder);
    return logTo(join(this.folder, `${name}.log`), this.notify);
  }

  finish(): void {
    if (!existsSync(this.folder)) return;
    rmSync(join(this.results, 'raw'), { recursive: true, force: true });
    renameSync(this.folder, join(this.results, 'raw'));
  }

  private fileOf(each: Case, ending: string): string {
    return join(this.folder, `point-${this.spec.cases.indexOf(each) + 1}.${ending}`);
  }

  /** Time-outs and locking are left out: changing them to get a run through must not cost its points. */
  private keyOf({ files }: Boot, { variant, swept, repeat, point }: Case): string {
    const { commands, address, generators, warmupS, cooldownS } = this.lab;
    const how = [commands.build, commands.boot, address instanceof Map ? [...address] : address, generators];
    const facts = [files, variant, swept, repeat, loadsOf(point, this.lab), how, warmupS, cooldownS];
    return sha256(JSON.stringify(facts, withoutUnused));
  }
}
