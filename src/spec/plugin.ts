// Users' Tx policies. Nothing but this file runs their code, and only for a file that a flag or a program names.
import { readFileSync, realpathSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { InputError, messageOf } from '../io/errors.js';
import { sha256 } from '../io/hash.js';
import { readText } from '../io/read.js';
import { ORDER_NAMES, type PluginChoice } from '../sim/config.js';
import { PolicyError, type TxPolicies } from '../sim/sddf/policies/plugin.js';
import { LIMITS } from './limits.js';

/** A plug-in's file, and the names of its policies. */
export interface Plugin extends Omit<PluginChoice, 'policy' | 'options'> {
  readonly policies: readonly string[];
}

export const BUILT_IN_POLICIES: readonly string[] = [...ORDER_NAMES, 'bandwidth'];

/** Comments that start a line. Any other is taken for code, which can only cost it the cache. */
const COMMENTS = /^\s*(\/\/.*|\/\*[^]*?\*\/)/gm;
const REACHES_OUT = /\b(import|require|process|fetch)\b|\bfrom\s*['"]/;

let imports = 0;

/** Runs a plug-in's file to learn its policies. Throws an `InputError` if it has none, or does not load. */
export async function loadPlugin(given: string): Promise<Plugin> {
  const source = readText(given, LIMITS.fileMib);
  const file = realpathSync(given);
  const hash = sha256(readFileSync(file));
  const policies = await importPolicies(file).catch((error: unknown) => {
    const remedy =
      error instanceof SyntaxError ? 'It must be an ES module: name it .mjs, and try "node --check" on it' : 'Mend it';
    throw new InputError(`${placeOf(error, file)}: the plug-in does not load: ${messageOf(error)}. ${remedy}.`);
  });
  const entries = Object.entries<unknown>(policies ?? {});
  if (entries.length === 0 || entries.some(([, make]) => typeof make !== 'function'))
    throw new InputError(`${given}: it must export "policies", with a function for each. See docs/policies.md.`);
  const taken = entries.find(([name]) => BUILT_IN_POLICIES.includes(name));
  if (taken) throw new InputError(`${given}: "${taken[0]}" is a built-in policy's name. Choose another.`);
  const selfContained = !REACHES_OUT.test(source.replace(COMMENTS, ''));
  return { file, sha256: hash, selfContained, policies: entries.map(([name]) => name) };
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

/** Does some work with a point's plug-in, if it has one. What the plug-in does wrong is thrown with its file and line. */
export async function withPolicies<Result>(
  choice: PluginChoice | undefined,
  work: (policies?: TxPolicies) => Result,
): Promise<Result> {
  if (choice === undefined) return work();
  const { file, policy } = choice;
  if (sha256(readFileSync(file)) !== choice.sha256)
    throw new InputError(`${file} has changed since it was loaded. Run it again.`);
  const policies = await importPolicies(file);
  try {
    return work(policies);
  } catch (error) {
    throw new InputError(`${placeOf(error, file)}: the policy "${policy}" failed: ${messageOf(error)}.`);
  }
}

/** A fresh instance each time, so that no point finds what another left in the module's variables. */
async function importPolicies(file: string): Promise<TxPolicies | undefined> {
  return ((await import(`${pathToFileURL(file).href}?${imports++}`)) as { policies?: TxPolicies }).policies;
}

function placeOf(error: unknown, file: string): string {
  if (error instanceof PolicyError) {
    const source = readFileSync(file, 'utf8');
    const at = source.indexOf(error.code);
    return at < 0 ? file : `${file}:${source.slice(0, at).split('\n').length}`;
  }
  const frame = (error instanceof Error ? error.stack : '')?.split(`${pathToFileURL(file).href}?`).at(1);
  const line = /^\d+:(\d+)/.exec(frame ?? '')?.[1];
  return line === undefined ? file : `${file}:${line}`;
}
