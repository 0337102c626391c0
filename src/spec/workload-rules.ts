// The rules for sizes, neighbours and plug-ins.
import { suggest } from '../io/suggest.js';
import { trafficOf } from '../sim/composition.js';
import { type ClientTraffic, neighboursOf, type Point } from '../sim/config.js';
import type { WiredNic } from '../sim/wiring/types.js';
import { wiringOf } from '../sim/wiring/wiring.js';
import { OTHERS } from './assignments.js';
import { pathOf } from './components.js';
import { LIMITS } from './limits.js';
import { BUILT_IN_POLICIES, type Plugin } from './plugin.js';
import type { Report } from './rules.js';
import { UDP_BYTES } from './traffic.js';

export function checkWorkload({ system }: Point, plugins: readonly Plugin[], error: Report): void {
  for (const client of trafficOf(system)) checkSizes(client, error);
  checkNeighbours(system, error);
  if (system.stack === 'sddf') for (const nic of wiringOf(system).nics) checkPolicy(nic, plugins, error);
}

function checkPolicy({ txMux, config }: WiredNic, plugins: readonly Plugin[], error: Report): void {
  const { plugin: choice, windowUs } = config.txMux;
  if (choice?.file !== '') return;
  const key = windowUs === null ? 'policy' : 'order';
  const path = `${txMux.path}.${key}`;
  const known = [
    ...BUILT_IN_POLICIES.filter((name) => name !== choice.policy),
    ...plugins.flatMap(({ policies }) => policies),
  ];
  error(
    [path, `system.tx_mux.${key}`],
    `${path}: "${choice.policy}" is not known. ${suggest(choice.policy, known)} A policy of your own needs --plugin FILE.`,
  );
}

function checkSizes(traffic: ClientTraffic, error: Report): void {
  const { transport, packetBytes, packetMix, replyBytes = 0 } = traffic;
  const most = transport === 'udp' ? UDP_BYTES : LIMITS.messageBytes;
  const fail = (key: string, message: string): void => {
    error([`${pathOf(traffic)}.${key}`, `traffic.${key}`], `${key}: ${message}`);
  };
  const tooLarge = (key: string, bytes: number): void => {
    const remedy = transport === 'udp' ? ', which fills a frame, or set transport: tcp' : '';
    if (bytes > most) fail(key, `${bytes} is beyond the limit. Use at most ${most}${remedy}.`);
  };
  tooLarge('reply_bytes', replyBytes);
  if (packetMix === undefined) tooLarge('packet_bytes', packetBytes);
  else if (packetMix.length === 0 || packetMix.some(([bytes]) => !Number.isInteger(bytes) || bytes < 1))
    fail('packet_mix', 'give whole numbers of bytes, each with a share, as in {18: 7, 548: 4, 1472: 1}.');
  else for (const [bytes] of packetMix) tooLarge('packet_mix', bytes);
}

function checkNeighbours(system: Point['system'], error: Report): void {
  for (const { name, workUs, everyUs } of neighboursOf(system)) {
    const path = `${OTHERS}.${name}`;
    const paths = ['work_us', 'every_us', 'priority', 'core'].map((key) => `${path}.${key}`).concat(path);
    if (workUs === 0 || everyUs === 0)
      error(paths, `${path}: it needs both "work_us" and "every_us". Give both, or check its name.`);
    else if (workUs > everyUs)
      error(paths, `${path}: work_us ${workUs} is above every_us ${everyUs}, so it could never keep up. Change one.`);
  }
}
