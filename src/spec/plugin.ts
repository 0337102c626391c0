// Users' Tx policies. Their code runs only on a thread of its own, and only for a file that a flag or a program names.
import { readFileSync, realpathSync } from 'node:fs';
import { InputError } from '../io/errors.js';
import { sha256 } from '../io/hash.js';
import { runIsolated } from '../io/isolate.js';
import { packagePath } from '../io/package.js';
import { readText } from '../io/read.js';
import { ORDER_NAMES, type PluginChoice, type Point } from '../sim/config.js';
import { LIMITS } from './limits.js';

/** A plug-in's file, and the names of its policies. */
export interface Plugin extends Omit<PluginChoice, 'policy' | 'options'> {
  readonly policies: readonly string[];
}

export const BUILT_IN_POLICIES: readonly string[] = [...ORDER_NAMES, 'bandwidth'];

/** Comments that start a line. Any other is taken for code, which can only cost it the cache. */
const COMMENTS = /^\s*(\/\/.*|\/\*[^]*?\*\/)/gm;
const REACHES_OUT = /\b(import|require|process|fetch)\b|\bfrom\s*['"]/;

/** What a plug-in's thread is to do. */
export type PluginJob =
  | { readonly kind: 'list' }
  | { readonly kind: 'simulate'; readonly point: Point }
  | { readonly kind: 'record'; readonly point: Point; readonly windowUs: number; readonly skipUs: number };

/** The versions of plug-ins that have hung, each with its error, so that no other point waits to find that out. */
const hung = new Map<string, InputError>();

/** Runs a plug-in's file to learn its policies. Throws an `InputError` if it has none, or does not load. */
export async function loadPlugin(given: string): Promise<Plugin> {
  const source = readText(given, LIMITS.fileMib);
  const file = realpathSync(given);
  const hash = sha256(readFileSync(file));
  const policies = await runPlugin<string[]>({ file, sha256: hash }, { kind: 'list' });
  const taken = policies.find((name) => BUILT_IN_POLICIES.includes(name));
  if (taken) throw new InputError(`${given}: "${taken}" is a built-in policy's name. Choose another.`);
  const selfContained = !REACHES_OUT.test(source.replace(COMMENTS, ''));
  return { file, sha256: hash, selfContained, policies };
}

export async function loadPlugins(files: readonly string[] = []): Promise<Plugin[]> {
  const plugins: Plugin[] = [];
  for (const file of new Set(files)) {
    const plugin = await loadPlugin(file);
    const twin = plugins.find(({ policies }) => policies.some((name) => plugin.policies.includes(name)));
    if (twin) throw new InputError(`${twin.file} and ${file} have a policy of the same name. Rename one.`);
    plugins.push(plugin);
  }
  return plugins;
}

/** Its `file` is empty where no plug-in has the policy, which the rules then report. */
export function choosePlugin(
  policy: string,
  options: PluginChoice['options'],
  plugins: readonly Plugin[],
): PluginChoice {
  const {
    file = '',
    sha256 = '',
    selfContained = true,
  } = plugins.find(({ policies }) => policies.includes(policy)) ?? {};
  return { policy, options, file, sha256, selfContained };
}

/** Whatever the plug-in does wrong is thrown as an `InputError`, with its file. */
export async function runPlugin<Result>(
  plugin: Pick<PluginChoice, 'file' | 'sha256'>,
  job: PluginJob,
  progress?: (share: number) => void,
): Promise<Result> {
  const { file } = plugin;
  if (sha256(readFileSync(file)) !== plugin.sha256)
    throw new InputError(`${file} has changed since it was loaded. Run it again.`);
  const known = hung.get(file + plugin.sha256);
  if (known) throw known;
  const ending = await runIsolated<Result>(packagePath('dist', 'run', 'plugin-thread.js'), { file, job }, progress);
  switch (ending.how) {
    case 'answered':
      return ending.answer;
    case 'threw':
      // Only an error's name crosses from a thread, and not its class.
      if (ending.error.name === InputError.name) throw new InputError(ending.error.message);
      throw new InputError(`${file}: the plug-in failed: ${ending.error.message}.`);
    case 'exited':
      throw new InputError(
        `${file}: the plug-in called process.exit, or waits for something that never comes. Throw an error instead.`,
      );
    case 'hung': {
      const error = new InputError(
        `${file}: the plug-in did not return within ${ending.seconds} s. Look for a loop, or a wait, that never ends.`,
      );
      hung.set(file + plugin.sha256, error);
      throw error;
    }
  }
}
