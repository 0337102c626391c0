// The format of a spec's `system`.
import { z } from 'zod';
import { SIGNALLING } from '../sim/composition.js';
import {
  APP_NAMES,
  ARRIVAL_NAMES,
  FAULT_NUMBERS,
  LINUX_CHOICES,
  ORDER_NAMES,
  TRANSPORTS,
  TX_CHECKS,
} from '../sim/config.js';
import { mapping, real, whole } from './json-schema.js';
import { MIN_LOAD_MBPS, LIMITS } from './limits.js';

const queue = (description: string): z.ZodInt => whole(2, LIMITS.queueSize, description);

const scheduling = {
  core: whole(0, LIMITS.cores - 1, 'The core that it is pinned to'),
  priority: whole(0, 254, 'Higher runs first'),
  budget_us: real(1, 1e7, 'CPU time in each period'),
  period_us: real(1, 1e7, 'Equal to the budget: a timeslice, which never throttles'),
};
export const load = {
  load_mbps: real(MIN_LOAD_MBPS, 1e6, 'Offered payload for each client or flow, in Mb/s'),
  packet_bytes: whole(1, LIMITS.messageBytes, 'A UDP payload, up to 1472, or a TCP message'),
  packet_mix: z
    .union([z.record(z.string(), real(0, 1e9, 'Its share of the packets')), z.enum(['imix'])])
    .describe('Payload sizes and their shares, in place of packet_bytes'),
  transport: z.enum(TRANSPORTS),
  arrivals: z.enum(ARRIVAL_NAMES).describe("How each generator's packets are spaced"),
  burst_packets: whole(1, 10_000, 'Packets that a generator sends back to back, under "arrivals: bursts"'),
  generators: whole(1, 64, 'Machines that share the load of each client'),
};

const ownLoad = { ...load, load_mbps: real(0, 1e6, 'Offered payload, in Mb/s; 0 for none') };
const perByte = real(0, 1e6, 'Further cycles for each byte of payload');
const via = (description: string): z.ZodArray<z.ZodString> => z.array(z.string()).describe(description);

const client = mapping({
  ...scheduling,
  ...ownLoad,
  app: z.enum(APP_NAMES),
  work: whole(0, 100_000, 'Rounds of copy and checksum for each packet'),
  work_cycles: whole(0, 1e9, 'Further cycles for each packet'),
  work_cycles_per_byte: perByte,
  nic: z.string().describe('One of system.nics; the first by default'),
  rx_via: via('Forwarders between its copier and itself, in order'),
  tx_via: via('Forwarders between itself and the Tx mux, in order'),
  on_vswitch: z.boolean().describe('False puts it on the muxes, beside the virtual switch'),
  sends_to: z.string().describe('A client to which it sends its own load, through the virtual switch'),
  reply_bytes: whole(1, LIMITS.messageBytes, 'What it answers each packet or message with; under UDP, up to 1472'),
  weight: real(0.001, 1e6, "For a plug-in's policy"),
  count: whole(0, LIMITS.clients, 'So many alike, named with a number from 1'),
  limit_mbps: real(0.001, 1e6, 'For the bandwidth policy; counts whole Ethernet frames'),
  address: z.enum(['keep', 'change', 'remove']).describe('What it does with its ARP registration every 100 ms'),
  fault: z
    .union([whole(1, 13, 'Its number in §5.5 of the thesis'), z.enum(['none', ...Object.keys(FAULT_NUMBERS)])])
    .describe('How it breaks the protocol'),
  copier: z.union([mapping(scheduling), z.enum(['none']).describe('It reads the shared Rx buffers')]),
  tx_copier: mapping({ ...scheduling, checks: z.array(z.enum(TX_CHECKS)) }).describe('Present: the Tx copy component'),
  queues: mapping({
    rx_used: queue('From the Rx mux to its copier'),
    rx_free: queue('From its copier back to the Rx mux'),
    client_rx: queue('Between it and its copier; also sizes its Rx pool'),
    tx_used: queue('From it to the Tx mux'),
    tx_free: queue('Back from the Tx mux; also sizes its Tx pool'),
  }),
});

const tcpPreset = z.enum(['stock', 'tuned']);
const tcp = mapping({
  preset: tcpPreset.describe('The named set that the other keys change'),
  window_bytes: whole(2920, 65_535, 'The receive window'),
  send_buffer_bytes: whole(2920, 1e7, "lwIP's send buffer"),
  ring_bytes: whole(2920, 1e7, "The echo server's ring for each connection"),
  window_reopens: z
    .enum(['on-ack', 'on-copy'])
    .describe('When the echo is acknowledged, or as soon as the data is copied'),
  push: z.enum(['on-data', 'on-ack']).describe('Waiting bytes are queued on receiving data, or on each ACK too'),
  clock: z
    .enum(['timer', 'counter'])
    .describe("Timestamps come from a call to the timer driver, or from the CPU's counter"),
  timer: z.enum(['periodic', 'when-due']).describe("lwIP's timer runs every 100 ms, or is set anew after each batch"),
});

const linuxPreset = z.enum(['thesis', 'stock']);
const linux = mapping({
  preset: linuxPreset.describe('The named set that the other keys change'),
  governor: z
    .enum(LINUX_CHOICES.governor)
    .describe('The clock follows the load, or stays at the middle or the highest step'),
  echo: z.enum(LINUX_CHOICES.echo).describe('How the echo process is scheduled'),
  meter: z.enum(LINUX_CHOICES.meter).describe('Whether idle time is measured by a process that empties the caches'),
});

export const cell = z.union([z.number(), z.string()]);
const pluginPolicy = z.string().describe('A policy that --plugin loads');
const neighbour = mapping({
  ...scheduling,
  work_us: real(0.01, 1e7, 'The CPU time that it needs in each period'),
  every_us: real(10, 1e7, 'How often it is released'),
});

const driver = mapping({
  ...scheduling,
  queues: mapping({
    rx_used: queue('To the Rx mux'),
    rx_free: queue('Back from the Rx mux; also sizes the shared Rx pool'),
    tx_used: queue('From the Tx mux'),
  }),
});
const txMux = mapping({
  ...scheduling,
  policy: z.union([z.enum([...ORDER_NAMES, 'bandwidth']), pluginPolicy]),
  options: z
    .record(z.string(), z.union([cell, z.array(cell), z.record(z.string(), cell)]))
    .describe("For a plug-in's policy"),
  order: z
    .union([z.enum(ORDER_NAMES), pluginPolicy])
    .describe('The order in which the bandwidth policy serves clients'),
  window_us: real(100, 1e6, "The bandwidth policy's window"),
});
const nic = mapping({
  link_mbps: real(1, 1e8, "Line rate; the platform's by default"),
  driver,
  rx_mux: mapping(scheduling),
  tx_mux: txMux,
});

const forwarder = mapping({
  ...scheduling,
  work_cycles: whole(0, 1e9, 'Cycles for each packet, besides passing its descriptor on'),
  work_cycles_per_byte: perByte,
  filter_pct: real(0, 100, 'The share of the packets that it discards on purpose'),
  copies: z.boolean().describe('Whether it copies each packet into a buffer of its own'),
  signals: z.enum(SIGNALLING).describe('It signals the next PD only when asked to, or after every batch'),
  queue: queue('The size of each of its inputs'),
});
const flow = mapping({
  ...ownLoad,
  from: z.string().describe('The NIC by which it comes in'),
  via: via('The forwarders that it goes through, in order'),
  to: z.string().describe('The NIC by which it leaves'),
});

export const system = mapping({
  stack: z.enum(['sddf', 'linux']),
  protocol: z.enum(['thesis', 'upstream']),
  kernel: z.enum(['uniprocessor', 'smp']),
  cores: whole(1, LIMITS.cores, 'How many cores Linux has'),
  driver,
  tx_driver: mapping(scheduling).describe('Present: the two-threaded driver'),
  rx_mux: mapping(scheduling),
  tx_mux: txMux,
  rx_free_mux: mapping(scheduling).describe("Present: a PD that takes over the Rx mux's free buffers"),
  tx_free_mux: mapping(scheduling).describe("Present: a PD that takes over the Tx mux's free buffers"),
  vswitch: mapping(scheduling).describe('Present: the virtual switch, between the muxes and the clients'),
  timer: mapping(scheduling),
  arp: mapping(scheduling),
  tcp: z.union([tcp, tcpPreset]),
  linux: z.union([linux, linuxPreset]),
  clients: z.record(z.string(), client).describe("By name, in the priority policy's order"),
  others: z.record(z.string(), neighbour).describe('By name, PDs that take CPU and touch no packets'),
  nics: z.record(z.string(), nic).describe('By name. The driver and muxes under "system" are their defaults'),
  forwarders: z.record(z.string(), forwarder).describe('By name, PDs that work on packets and pass them on'),
  flows: z.record(z.string(), flow).describe('By name, traffic from one NIC to another'),
});

const swappable = { tx_mux: txMux.pick({ policy: true, order: true, window_us: true, options: true }) };
export const event = mapping({
  at_ms: real(0, LIMITS.durationMs, 'When it happens, from the end of the warm-up'),
  set: mapping({
    system: mapping({
      ...swappable,
      nics: z.record(z.string(), mapping(swappable)),
      clients: z.record(z.string(), client.pick({ load_mbps: true, limit_mbps: true, weight: true, fault: true })),
      flows: z.record(z.string(), flow.pick({ load_mbps: true })),
    }),
    traffic: mapping({ load_mbps: load.load_mbps }),
  }).describe('The settings that it changes'),
  cost_us: real(0, 1e7, "How long a swap stops the Tx mux; the platform's by default"),
  restart: z.string().describe('A client to restart'),
  down_ms: real(0, LIMITS.durationMs, "How long that client is down; the platform's by default"),
});
