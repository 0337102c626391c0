import type { Explanation } from '../analysis/explain/explain.js';
import { brief, plural, printable, shellQuote } from '../io/text.js';
import { STAGES } from '../results/stages.js';
import { toTerminal } from './text-table.js';

const MOST_ROWS = 7;
const PLACES: Readonly<Record<string, string | undefined>> = {
  switch: 'at the switch',
  nic_rx: 'at the NIC, for want of an Rx descriptor',
  rx_used: "at the Rx mux, as the client's RxU is full",
  copier: 'at the copier, as the client has no free buffer',
  socket: "at the socket's buffer",
  overwritten: 'in the client, which overwrites or loses them',
  refused: 'as their descriptors are refused',
  corrupt_on_wire: 'on the wire, where they go out corrupt',
};

export function explanationText({
  point,
  bottleneck,
  reason,
  throughput_mbps,
  cpu_pct,
  clients,
  drops,
  rtt_us,
  cycles_per_packet,
  suggestion,
}: Explanation): string {
  const others = clients
    .filter((client) => client.reason !== reason && client.bottleneck !== 'none')
    .map((client) => client.reason);
  const lost = Object.entries(drops).map(
    ([place, count]) => `${plural(count ?? 0, 'packet')} ${PLACES[place] ?? place}`,
  );
  const flags = Object.entries(suggestion?.set ?? {}).map(
    ([path, value]) => `--set ${shellQuote(`${path}=${typeof value === 'string' ? value : JSON.stringify(value)}`)}`,
  );
  const sentences = [
    bottleneck === 'none' && clients.length > 1 && lost.length === 0
      ? "Nothing limits it: every client's load is delivered."
      : reason,
    ...new Set(others),
    lost.length === 0 ? 'No packet is dropped.' : `Dropped: ${lost.join('; ')}.`,
    suggestion === null
      ? 'No setting that was tried helps.'
      : `Try ${flags.join(' ')}: in a simulation of that, ${suggestion.effect}.`,
  ];
  const rtt = largest(rtt_us, (stage) => STAGES[stage]?.[0] ?? stage);
  const cycles = largest(cycles_per_packet, (name) => name);
  const rows = Array.from({ length: Math.max(rtt.length, cycles.length) }, (_, i) => [
    ...(rtt.at(i) ?? ['', '']),
    ...(cycles.at(i) ?? ['', '']),
  ]);
  const table =
    rows.length === 0
      ? []
      : [
          '',
          ...toTerminal({ head: ['the mean RTT goes to', 'µs', "a packet's cycles go to", 'cycles'], rows }).split(
            '\n',
          ),
        ];
  const heading = `${point}: ${brief(throughput_mbps ?? 0)} Mb/s at ${brief(cpu_pct ?? 0)}% CPU. Bottleneck: ${bottleneck}`;
  return [heading, ...[...sentences, ...table].map((line) => `  ${line}`.trimEnd())].map(printable).join('\n');
}

/** The largest amounts, then the rest as one. */
function largest(amounts: Readonly<Record<string, number | null>>, label: (name: string) => string): string[][] {
  const sorted = Object.entries(amounts)
    .map(([name, value]) => ({ name: label(name), value: value ?? 0 }))
    .sort((a, b) => b.value - a.value);
  const rest = { name: 'the rest', value: sorted.slice(MOST_ROWS).reduce((sum, { value }) => sum + value, 0) };
  return [...sorted.slice(0, MOST_ROWS), rest]
    .filter(({ value }) => value >= 0.5)
    .map(({ name, value }) => [name, value.toFixed(0)]);
}
