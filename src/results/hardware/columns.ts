/** ipbench's own order. */
export const IPBENCH_FIELDS = [
  'requested',
  'received',
  'sent',
  'size',
  'min',
  'mean',
  'max',
  'stddev',
  'median',
] as const;

export type Field =
  (typeof IPBENCH_FIELDS)[number] | 'bad' | 'cpu' | 'idle' | 'total' | 'cycles' | 'transport' | 'tracked';

/** Headings in lower case, without units or punctuation. Of two patterns, the first is the surer. */
const HEADINGS: Record<Field, readonly RegExp[]> = {
  requested: [/^(req(uested)?|offered|applied)(throughput|load)?$|^(load|throughput)req(uested)?$/, /^load$/],
  received: [/^(received?|recv|achieved|echoed)(throughput|load)?$|^(load|throughput)ach(ieved)?$/, /^throughput$/],
  sent: [/^sen[dt](throughput|load)?$/],
  size: [/^(packet|pkt|payload|message|msg)?size$|^(packet|payload|bytes)$/],
  transport: [/^(proto(col)?|transport|socktype)$/],
  tracked: [/^trackedcpu$/],
  min: [/^(rtt)?min(imum)?(rtt)?$/],
  mean: [/^(rtt)?(mean|average|avg)(rtt)?$/],
  max: [/^(rtt)?max(imum)?(rtt)?$/],
  stddev: [/^(rtt)?(std?dev|std|standarddeviation)(rtt)?$/],
  median: [/^(rtt)?median(rtt)?$/],
  bad: [/^bad(packets)?$/],
  cpu: [/^(board)?cpu(util(i[sz]ation)?|load|usage)?(fraction)?$|^util(i[sz]ation)?$/],
  idle: [/^idle(cycles)?$/],
  total: [/^total(cycles)?$/],
  // Where a table has both, the plain one counts idle cycles too.
  cycles: [/^(active|busy)cycles(per)?(pkt|packet)$/, /^cycles(per)?(pkt|packet)$/],
};

export interface Header {
  readonly cells: readonly string[];
  /** The columns that could be each field: more than one is ambiguous. */
  readonly candidates: ReadonlyMap<Field, readonly number[]>;
}

const LONGEST_HEADING = 80;

/** A line as a header, or null if it is not one. */
export function readHeader(cells: readonly string[]): Header | null {
  if (cells.filter((cell) => /[a-z]/i.test(cell)).length < 2) return null;
  const names = cells.map((cell) =>
    cell
      .slice(0, LONGEST_HEADING)
      .toLowerCase()
      .replace(/\(.*\)|\[.*\]|[kmg]?b(it)?\/s|[kmg]?bps|[µμ]s|[_ ](us|ms|pct|percent|bytes)$/g, '')
      .replace(/[^a-z]/g, ''),
  );
  const candidates = new Map<Field, number[]>();
  for (const [field, patterns] of Object.entries(HEADINGS) as [Field, RegExp[]][]) {
    const found = patterns
      .map((pattern) => names.flatMap((name, i) => (pattern.test(name) ? [i] : [])))
      .find((at) => at.length > 0);
    if (found !== undefined) candidates.set(field, found);
  }
  return candidates.size >= 3 || (candidates.has('requested') && candidates.has('received'))
    ? { cells, candidates }
    : null;
}

/** What the fields of a row without a header are, from how many there are. Its caller settles a tenth, or an eleventh. */
export function positionalFields(count: number, cpuLineFollows: boolean): Field[] | undefined {
  const extra: Record<number, Field[] | undefined> = {
    9: [],
    10: [cpuLineFollows ? 'bad' : 'cpu'],
    11: ['idle', 'total'],
    12: ['bad', 'idle', 'total'],
  };
  const tail = extra[count];
  return tail && [...IPBENCH_FIELDS, ...tail];
}
