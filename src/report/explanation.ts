import type { Explanation } from '../analysis/explain/explain.js';
import type { Suggestion } from '../analysis/explain/advice.js';
import { widthOf } from '../io/columns.js';
import { briefTime, brief, plural, printable, shellQuote } from '../io/text.js';
import { STAGES } from '../results/stages.js';
import { sum } from '../results/table.js';
import { type TextTable, toTerminal } from './text-table.js';

const MAX_ROWS = 7;
const CLIENTS_ACROSS = 4;
const INDENT = '  ';
const PLACES: Readonly<Record<string, string | undefined>> = {
  switch: 'at the switch',
  nic_rx: 'at the NIC, for want of an Rx descriptor',
  rx_used: "at the Rx mux, as the client's RxU is full",
  copier: 'at the copier, as the client has no free buffer',
  tx_free: 'in the client, for want of a Tx buffer',
  late: 'in the sender, which was too late to send them',
  restart: 'in the client, while it is restarted',
  socket: "at the socket's buffer",
  overwritten: 'in the client, which overwrites or loses them',
  refused: 'as their descriptors are refused',
  corrupt_on_wire: 'on the wire, where they go out corrupt',
};

export function explanationText(explanation: Explanation): string {
  const { point, bottleneck, throughput_mbps: mbps, cpu_pct: cpu, clients, cycles_per_packet: cycles } = explanation;
  const timed = clients.filter(({ rtt_us: parts }) => Object.keys(parts).length > 0);
  const groups = Array.from({ length: Math.ceil(timed.length / CLIENTS_ACROSS) }, (_, i) =>
    timed.slice(i * CLIENTS_ACROSS, (i + 1) * CLIENTS_ACROSS),
  );
  const tables = [
    ...groups.map((group) =>
      breakdown(
        'the mean RTT (µs) goes to',
        group.map(({ client, rtt_us: parts }) => ({ heading: client, amounts: parts })),
        (stage) => STAGES[stage]?.name ?? stage,
      ),
    ),
    breakdown("a packet's cycles go to", [{ heading: 'cycles', amounts: cycles }], (name) => name),
  ].filter(({ rows }) => rows.length > 0);
  const lines = [
    ...sentencesOf(explanation),
    ...tables.flatMap((table) => ['', ...toTerminal(table, widthOf() - INDENT.length).split('\n')]),
  ];
  const heading = `${point}: ${brief(mbps ?? 0)} Mb/s at ${brief(cpu ?? 0)}% CPU. Bottleneck: ${bottleneck}`;
  return [heading, ...lines.map((line) => (INDENT + line).trimEnd())].map(printable).join('\n');
}

function sentencesOf(explanation: Explanation): string[] {
  const { bottleneck, reason, extrapolation, clients, drops, suggestion } = explanation;
  const others = clients.filter((client) => client.reason !== reason && client.bottleneck !== 'none');
  const lost = Object.entries(drops).map(([place, count]) => {
    const where = PLACES[place] ?? `for want of room in ${place}`;
    return `${plural(count ?? 0, 'packet')} ${where}`;
  });
  const allServed = bottleneck === 'none' && clients.length > 1 && lost.length === 0;
  return [
    ...(extrapolation === null ? [] : [`This is extrapolation: ${extrapolation}.`]),
    allServed ? "Nothing limits it: every client's load is delivered." : reason,
    ...new Set(others.map((client) => client.reason)),
    ...explanation.others.map(({ name, response_p99_us: p99, missed_pct: missed }) => {
      const response = p99 === null ? 'finishes no job' : `its p99 response time is ${briefTime(p99)}`;
      return `${name} misses ${brief(missed ?? 0)}% of its periods, and ${response}.`;
    }),
    lost.length === 0 ? 'No packet is dropped.' : `Dropped: ${lost.join('; ')}.`,
    suggestion === null ? 'No setting that was tried helps.' : adviceOf(suggestion),
    ...(suggestion?.extrapolation && suggestion.extrapolation !== extrapolation
      ? [`That advice is extrapolation: ${suggestion.extrapolation}.`]
      : []),
    ...(suggestion?.doubt ? [`But ${suggestion.doubt}.`] : []),
  ];
}

function adviceOf({ set, effect }: Suggestion): string {
  const flags = Object.entries(set).map(([path, value]) => {
    const setting = `${path}=${typeof value === 'string' ? value : JSON.stringify(value)}`;
    return `--set ${shellQuote(setting)}`;
  });
  return `Try ${flags.join(' ')}: in a simulation of that, ${effect}.`;
}

/** A column of amounts under each heading. The rows are those that take the largest share of any column, and then the rest as one. */
function breakdown(
  title: string,
  columns: readonly { readonly heading: string; readonly amounts: Explanation['rtt_us'] }[],
  label: (name: string) => string,
): TextTable {
  const all = columns.map(({ amounts }) => new Map(Object.entries(amounts).map(([name, value]) => [name, value ?? 0])));
  const share = (name: string): number =>
    Math.max(...all.map((each) => (each.get(name) ?? 0) / sum([...each.values()])));
  const names = [...new Set(all.flatMap((each) => [...each.keys()]))].sort((a, b) => share(b) - share(a));
  const rows = [
    ...names.slice(0, MAX_ROWS).map((name) => ({ text: label(name), parts: [name] })),
    { text: 'the rest', parts: names.slice(MAX_ROWS) },
  ].map(({ text, parts }) => [text, ...all.map((each) => sum(parts.map((name) => each.get(name) ?? 0)).toFixed(0))]);
  return {
    head: [title, ...columns.map(({ heading }) => heading)],
    rows: rows.filter(([, ...cells]) => cells.some((cell) => cell !== '0')),
  };
}
