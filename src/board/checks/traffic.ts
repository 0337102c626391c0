// Whether a lab can send what a point asks for.
import { type Problems } from '../../io/errors.js';
import { plural } from '../../io/text.js';
import { flowsOf, nicsOf } from '../../sim/composition.js';
import { neighboursOf, pluginOf, type Point } from '../../sim/config.js';
import { APPS } from '../../sim/sddf/apps/index.js';
import { CLIENTS, FLOWS, FORWARDERS, NICS, OTHERS } from '../../spec/assignments.js';
import { MAX_CONNECTIONS } from '../../spec/limits.js';
import { type Case, type Spec } from '../../spec/spec.js';
import { sizesSentTo, UDP_BYTES } from '../../spec/traffic.js';
import type { Lab } from '../lab/lab.js';
import { MAX_DAEMON_SAMPLES } from '../load/ipbench.js';
import { loadsOf, SEQUENCE_BYTES } from '../load/load.js';

export function checkTraffic(spec: Spec, base: Case, lab: Lab, problems: Problems): void {
  const settings = spec.settingsOf(base);
  const { point } = base;
  const loads = loadsOf(point, lab);
  const here = { file: spec.file };
  if (point.broadcastPps > 0) {
    const origin = settings.originOf('traffic.broadcast_pps') ?? here;
    problems.error(origin, 'traffic.broadcast_pps: no generator sends broadcasts to a board. Remove it.');
  }

  for (const [path, why] of unmeasurable(point))
    problems.error(settings.originOf(path) ?? here, `${path}: ${why}. Remove it.`);
  for (const load of loads) {
    const { name, group, app, arrivals, transport, generators, samples, packetMix, replyBytes } = load;
    const sizes = sizesSentTo(load);
    const sizeKey = packetMix ? 'packet_mix' : 'packet_bytes';
    const pathOf = (key: string): string =>
      [`system.clients.${group}.${key}`].find((path) => settings.originOf(path)) ?? `traffic.${key}`;
    const refuse = (key: string, message: string): void =>
      problems.error(settings.originOf(pathOf(key)) ?? here, `${pathOf(key)}: ${message}`);
    if (!APPS[app].answers) refuse('app', `a board run measures echoes, and ${name} is ${app}. Use echo or idle.`);
    if (arrivals !== 'paced' && lab.generators !== 'builtin')
      refuse('arrivals', `ipbench cannot send ${arrivals}. Use paced, or "generators: builtin" in ${lab.file}.`);
    if (replyBytes !== undefined)
      refuse('reply_bytes', 'a board run measures echoes, and checks that each is what was sent. Remove it.');
    if ((packetMix || sizes[0] > UDP_BYTES) && lab.generators !== 'builtin')
      refuse(
        sizeKey,
        `ipbench sends one size, of at most ${UDP_BYTES} bytes. Give that, or "generators: builtin" in ${lab.file}.`,
      );
    if (sizes[0] < SEQUENCE_BYTES)
      refuse(sizeKey, `${sizes[0]} leaves no room for a sequence number. Use at least ${SEQUENCE_BYTES}.`);
    if (transport === 'tcp' && generators > MAX_CONNECTIONS)
      refuse('generators', `sDDF's TCP echo takes ${MAX_CONNECTIONS} connections, not ${generators}. Use fewer.`);
    if (lab.generators !== 'builtin' && samples > MAX_DAEMON_SAMPLES * Math.max(1, generators))
      refuse(
        'samples',
        `a daemon can return ${plural(MAX_DAEMON_SAMPLES, 'sample')}. Take fewer, or list more daemons.`,
      );
    const wanted = point.system.clients.find((client) => client.name === name)?.generators ?? generators;
    if (generators === 0) {
      const message = `generators: ${loads.length} clients have a load, and each needs a daemon of its own. List more, or write "builtin".`;
      problems.error({ file: lab.file }, message);
    } else if (generators < wanted && settings.originOf(pathOf('generators')) !== undefined)
      refuse('generators', `${lab.file} has ${plural(generators, 'daemon')} for ${name}, not ${wanted}. Use fewer.`);
  }
  const named = lab.address instanceof Map ? lab.address.size : 1;
  if (lab.commands.boot === undefined && named < loads.length) {
    const message = `address: ${loads.length} clients have a load, and each has an address of its own. Give them by name, as {${loads[0].name}: HOST, …}.`;
    problems.error({ file: lab.file }, message);
  }
}

/** Why a board run cannot measure a point, by the setting at fault. */
function unmeasurable(point: Point): Map<string, string> {
  const { system, timeline } = point;
  const found = new Map<string, string>();
  for (const { name } of neighboursOf(system))
    found.set(`${OTHERS}.${name}.work_us`, 'a board runs its own PDs, and does not time them');
  for (const { name } of flowsOf(system))
    found.set(`${FLOWS}.${name}`, 'a board run times echoes, and has no receiver for a flow');
  if (system.stack === 'sddf') {
    for (const { name } of nicsOf(system).slice(1)) found.set(`${NICS}.${name}`, 'a board run loads one NIC');
    for (const { group, sendsTo } of system.clients)
      if (sendsTo !== undefined) found.set(`${CLIENTS}.${group}.sends_to`, 'no generator sees traffic between clients');
    for (const { name, filterPct } of system.forwarders)
      if (filterPct > 0)
        found.set(`${FORWARDERS}.${name}.filter_pct`, 'a generator would take what is filtered for loss');
  }
  for (const { name } of timeline?.events ?? [])
    found.set(`events.${name}.at_ms`, 'a board run cannot change a system while it runs');
  if (timeline) found.set('traffic.duration_ms', 'a board run measures a steady state, and has no timeline');
  if (pluginOf(point)) found.set('system.tx_mux.policy', 'a plug-in runs only in the simulator');
  return found;
}
