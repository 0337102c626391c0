import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fromCsv, toCsv } from '../../dist/results/csv.js';
import { readSweep } from '../../dist/results/hardware/ipbench.js';
import { cpuPctOf } from '../../dist/results/hardware/row.js';
import { importResults } from '../../dist/results/import.js';
import { summarise } from '../../dist/results/summary.js';
import { emptyTable } from '../../dist/results/table.js';
import { folderWith, input, ipbenchRow, read } from '../support.js';

const NINE = '50000000,49000000,50000000,1472,100,210,900,12.5,200';
const HEADER =
  'Requested_Throughput,Receive_Throughput,Send_Throughput,Packet_Size,Minimum_RTT,Average_RTT,Maximum_RTT,Stdev_RTT,Median_RTT';

function sweep(text) {
  const notes = [];
  const rows = readSweep('f', text, (note) => notes.push(note));
  return {
    notes,
    rows: rows.map((row) => [
      row.requestedMbps,
      row.throughputMbps,
      row.rttUs.median,
      row.rttUs.stddev,
      cpuPctOf(row, 1),
    ]),
  };
}

describe('a sweep', () => {
  test.each([
    ['cycles', `${NINE},750,1000`],
    ['bad packets and cycles', `${NINE},0,750,1000`],
    ['a percentage', `${NINE} ,25`],
    ['cycles on their own line', `${NINE},0\n,750,1000\n`],
    ['a percentage on its own line', `${NINE},3\n25.0\n\n`],
    ['bad packets and a percentage', `${NINE},0,25.0`],
    ['tabs', `${NINE},750,1000`.replaceAll(',', '\t')],
    ['spaces', ` ${NINE},750,1000`.replaceAll(',', '   ')],
    ['semicolons and decimal commas', `${NINE},25.0`.replaceAll(',', ';').replaceAll('.', ',')],
    ['thousands separators', '"50,000,000","49,000,000","50,000,000","1,472",100,210,900,12.5,200,25'],
    ['a title, a header and padding', `My run,,\n\n${HEADER},Idle_Cycles,Total_Cycles,,\n${NINE},750,1000,,\n,,,,\n`],
    [
      'a commented header',
      `# 4 generators\n# requested,echoed,sent,pktsize,rttmin,rttmean,rttmax,stddev,rttmedian,CPU%\n${NINE},25`,
    ],
    ['units in its headings', 'load (Gb/s),achieved [kbps],median_ms,stddev,cpu %\n0.05,49000,0.2,12.5,25'],
    ['a first column that is empty, and cells as formulas', `,${NINE.replace('1472', '="1472"')},25.0`],
    ['a last row of totals', `${HEADER},CPU\n${NINE},25\nTotal,${NINE.slice(9)},25`],
    ['a table of pipes', `| ${HEADER.replaceAll(',', ' | ')} | CPU |\n| ${NINE.replaceAll(',', ' | ')} | 25 |`],
    ['other columns, in Mb/s, with a fraction', 'CPU,MEDIAN RTT (us),stdev,Load-Ach,load-req\n0.25,200,12.5,49,50'],
  ])('with %s', (_, text) => {
    expect(sweep(text).rows).toEqual([[50, 49, 200, 12.5, 25]]);
  });

  test.each([`${NINE}`, `${NINE},0,0`, `${NINE},0,0,0`, `${HEADER},CPU\n${NINE},n/a`, `${HEADER},CPU\n${NINE},`])(
    '%j has no CPU figure',
    (text) => {
      expect(sweep(text).rows).toEqual([[50, 49, 200, 12.5, null]]);
    },
  );

  test.each([
    ['a load to which no reply came has no RTT', '50000000,0,50000000,1472,0,0,0,0,0,25.0', [50, 0, null, null, 25]],
    ['nor has one whose RTTs are all 0', '50000000,7000000,50000000,1472,0,0,0,0,0,25.0', [50, 7, null, null, 25]],
    ['a load below 100,000 is in Mb/s', 'requested,received\n99999,5', [99_999, 5, null, null, null]],
    ['one from there up is in bit/s', 'requested,received\n100000,50000', [0.1, 0.05, null, null, null]],
    ['a CPU figure up to 1 is a fraction', 'requested,received,cpu\n9,9,1', [9, 9, null, null, 100]],
    ['one above 4 is a percentage', 'requested,received,cpu\n9,9,4.5', [9, 9, null, null, 4.5]],
    ['so is one that is marked', 'requested,received,cpu\n9,9,0.5%', [9, 9, null, null, 0.5]],
    ['one of 0 was not measured', 'requested,received,cpu\n9,9,0', [9, 9, null, null, null]],
    ['bad packets may come before a percentage', `${NINE},7,17.5`, [50, 49, 200, 12.5, 17.5]],
    [
      'a decimal comma elsewhere makes a point a separator',
      'requested;received\n1.000;900,5',
      [1000, 900.5, null, null, null],
    ],
    ['a decimal point elsewhere makes it a point', 'requested;received\n1.000;0.500', [1, 0.5, null, null, null]],
  ])('%s', (_, text, row) => {
    expect(sweep(text).rows).toEqual([row]);
  });

  test('takes its transport from a title above it that names only one', () => {
    const rows = readSweep('f', ['# TCP', NINE, 'udp run', NINE, '# udp or tcp', NINE].join('\n'), () => undefined);
    expect(rows.map(({ transport }) => transport)).toEqual(['tcp', 'udp', 'udp']);
  });

  test('names three stray lines and counts the rest, and warns of a tenth field that could be a count', () => {
    expect(sweep(`a\nb\nc\n${NINE}`).notes.length).toBe(3);
    expect(sweep(`a\nb\nc\nd\ne\n${NINE}`).notes.slice(3)).toEqual(['f: skipped 2 more such lines.']);
    expect(sweep(`${NINE},25.5`).notes).toEqual([]);
    expect(sweep(`${NINE},25`).notes).toEqual([expect.stringContaining('never 0, so it is read as CPU')]);
  });

  test('says what it skipped', () => {
    const { rows, notes } = sweep(`# note\n${NINE},750,1000\nIpbench failed: timeout\nhello\n${NINE},750`);
    expect(rows).toHaveLength(1);
    expect(notes.join('\n')).toMatch(
      /f:3: warning.*aborted.*\nf:4: skipped "hello".*\nf:5: skipped.*\nf: skipped 1 comment line/,
    );
  });

  test.each([
    [`${NINE.replace('12.5', '12,5')},750,1000`, /f:1: an RTT of 5 lies outside/],
    [`${NINE},1,2,3,4`, /f:1: .* has 13 fields/],
    [`${NINE},1000,750`, /more than the total/],
    [`${NINE},7,17`, /could be idle and total cycles, or bad packets and a CPU/],
    [`${HEADER},CPU\n${NINE},1.6`, /could be cores or a percentage/],
    ['load-req;load-ach;RTT mean\n1.000;900;500', /f:2: "1.000" could hold a decimal mark/],
    [`${HEADER}\n${NINE.replace(',900', ',9o0')}`, /f:2: "9o0" is not a measurement/],
    [NINE.replace(',210,', ',99,'), /an RTT of 99 lies outside the row's 100 to 900/],
    [NINE.replace(',200', ',901'), /an RTT of 901 lies outside/],
    [`${NINE},6400.5`, /too large for a CPU percentage/],
    [`${HEADER}\n${NINE},25`, /has 10 fields under a header of 9/],
    [`${HEADER}\n${NINE.replace('49', '-49')}`, /"-49000000" is not a measurement/],
    ['requested,received\n0,5', /requested load is missing or 0/],
    ['requested,mean,median\n1,2,3', /has no received load. Name that column Receive_Throughput/],
    ['received,mean,median\n1,2,3', /has no requested load/],
    [`${NINE},750,1000\n${NINE},750\n${NINE},750,1000\n`, /f:2: .* has 10 fields/],
    ['load-req,load-ach,mean,average\n1,1,2,3', /could both be/],
  ])('refuses to guess at %j', (text, message) => {
    expect(() => sweep(text)).toThrow(message);
  });
});

describe('import', () => {
  async function imported(files, args = Object.keys(files), options = {}) {
    const folder = folderWith(files);
    const notes = [];
    const paths = args.map((arg) => arg.replace(/[^=]+$/, (name) => join(folder, name)));
    const { tables, manifest } = await importResults({ name: 'n', files: paths, ...options }, (note) =>
      notes.push(note),
    );
    return {
      ...tables,
      settings: manifest.spec.variants.default.settings,
      notes,
    };
  }
  const pick = ({ rows }, ...columns) => rows.map((row) => columns.map((column) => row[column]));

  test('makes a repeat of each file, and keeps what an aborted sweep has', async () => {
    const { results, notes } = await imported(
      { one: `${ipbenchRow(10)}\n${ipbenchRow(20, { received: 15 })}`, two: ipbenchRow(10, { cpu: 0.3 }) },
      undefined,
      { cores: 2 },
    );
    expect(
      pick(results, 'traffic.load_mbps', 'repeat', 'client', 'loss_pct', 'cpu_pct', 'rtt_p99_us').filter(
        (row) => row[2] === 'total',
      ),
    ).toEqual([
      [10, 1, 'total', 0, 50, null],
      [20, 1, 'total', 25, 50, null],
      [10, 2, 'total', 0, 60, null],
    ]);
    expect(notes).toEqual([expect.stringMatching(/two: warning: only 1 of 2 loads/)]);
  });

  const inputs = (...names) => Object.fromEntries(names.map((name) => [name, read(input(name))]));
  const totals = ({ rows }, ...columns) => pick({ rows: rows.filter(({ client }) => client === 'total') }, ...columns);

  test.each([[['console.txt']], [['sweep.csv', 'sweep.csv']], [['console.txt', 'sweep.csv']]])(
    '%j is one repeat',
    async (args) => {
      const { results } = await imported(inputs(...args), args);
      expect(totals(results, 'traffic.load_mbps', 'repeat')).toEqual([
        [100, 1],
        [500, 1],
      ]);
    },
  );

  test.each([
    ['sizes.csv', 'traffic.packet_bytes', [64, 1472]],
    ['protocols.csv', 'traffic.transport', ['udp', 'tcp']],
  ])('%s sweeps %s', async (name, path, [first, second]) => {
    const { results } = await imported(inputs(name));
    expect(totals(results, path, 'repeat', 'throughput_mbps')).toEqual([
      [first, 1, 40],
      [second, 1, 100],
    ]);
  });

  test('an unknown column that tells rows apart is refused, in one file or across two, unless it only counts runs', async () => {
    const table = (column, ...rows) => [`${column},requested,received`, ...rows].join('\n');
    await expect(imported({ a: table('driver', 'c,100,40', 'rust,100,90') })).rejects.toThrow(
      /a:3: the column "driver" is "rust"/,
    );
    await expect(imported({ a: table('driver', 'c,100,40'), b: table('driver', 'rust,100,90') })).rejects.toThrow(
      /b:2: the column/,
    );
    expect(totals((await imported({ a: table('Run', '1,100,40', '2,100,90') })).results, 'repeat')).toEqual([[1], [2]]);
    const { results } = await imported({ a: table('temp', '50,100,40', '60,100,90') }, undefined, {
      ignoreColumns: ['temp'],
    });
    expect(totals(results, 'repeat')).toEqual([[1], [2]]);
  });

  const loads = (...all) => all.map((mbps) => ipbenchRow(mbps)).join('\n');

  test.each([
    ['a gap', loads(10, 30), [10, null, 30], /only 2 of 3 loads/],
    ['loads of its own', loads(1, 2), [1, 2, null], /paired with .* in order/],
  ])(
    'a client with %s keeps its rows in their places, and the total is empty where it has none',
    async (_, b, throughputs, note) => {
      const { results, notes } = await imported({ a: loads(10, 20, 30), b }, ['A=a', 'B=b']);
      const own = (load) =>
        results.rows.find((row) => row.client === 'B' && row['traffic.load_mbps'] === load)?.throughput_mbps ?? null;
      expect([10, 20, 30].map(own)).toEqual(throughputs);
      expect(notes.join()).toEqual(expect.stringMatching(note));
      expect(totals(results, 'throughput_mbps').flat()).toEqual(
        throughputs.map((mbps, i) => mbps && mbps + 10 * (i + 1)),
      );
    },
  );

  test('a client with a gap, and a load that was run twice, has each of its rows used once', async () => {
    const runs = (...received) => received.map((mbps) => ipbenchRow(10, { received: mbps })).join('\n');
    const { results } = await imported({ a: `${runs(9, 8)}\n${loads(20)}`, b: runs(7, 6) }, ['A=a', 'B=b']);
    expect(results.rows.filter(({ client }) => client === 'B').map((row) => row.throughput_mbps)).toEqual([7, 6]);
  });

  test("what all rows share is a setting, and the clock comes from the boot loader's banner", async () => {
    const log = 'U-Boot 2021\nCPU:   i.MX8MMQ rev1.0 1800 MHz (running at 1200 MHz)\nTotal utilisation details:\n';
    const { settings, results } = await imported({ log, sweep: loads(117.76, 235.52) });
    expect(settings).toEqual({ cores: 1, 'traffic.packet_bytes': 1472 });
    expect(totals(results, 'cycles_per_packet').flat()).toEqual([30_000, 15_000]);
  });

  test.each([
    [{ a: loads(10) }, /only this one load/],
    [{ a: loads(10, 20, 10) }, /1 row printed a second time/],
    [{ a: `${loads(10, 20)}\n${ipbenchRow(10, { rtt: 9 })}` }, /a:3: warning: 10 Mb\/s is measured again/],
    [{ a: loads(10, 20), b: loads(10, 20, 30) }, /a: warning: .*b has the same rows/],
    [{ clientA: loads(10, 20), client_2: loads(10, 20) }, /those of clients A, 2/],
  ])('%j is remarked on', async (files, note) => {
    expect((await imported(files)).notes).toEqual([expect.stringMatching(note)]);
  });

  test.each([
    [{ a: loads(10) }, ['Total=a'], /kept for the sum/],
    [{ a: loads(10), b: loads(20) }, ['A=a', 'A=b', 'B=a'], /A has 2, B has 1/],
    [{ a: 'hello' }, ['a'], /no row of results was found/],
    [inputs('restarted.log'), undefined, /there is no sweep here/],
    [inputs('sweep.csv', 'restarted.log', 'kernel-entries.log'), undefined, /2 serial logs for 1 repeat/],
  ])('import %# is refused', async (files, args, message) => {
    await expect(imported(files, args)).rejects.toThrow(message);
  });

  test('a tenth field that could be a count or a percentage needs a flag', async () => {
    await expect(imported(inputs('bad-packets.csv'))).rejects.toThrow(/:2: the tenth field, 7, is ambiguous.*--tenth/);
    const { results, notes } = await imported(inputs('bad-packets.csv'), undefined, { tenth: 'bad-packets' });
    expect(totals(results, 'bad_packets', 'cpu_pct')).toEqual([
      [0, null],
      [7, null],
    ]);
    expect(notes).toEqual([expect.stringContaining('7 bad packets')]);
  });

  test.each([
    [
      'sweep.csv',
      'no-core-lines.log',
      ['core', 'cpu_pct'],
      [
        [0, 10],
        [1, 10],
        [0, 30],
        [1, 30],
      ],
    ],
    [
      'restarted.csv',
      'restarted.log',
      ['traffic.load_mbps', 'cpu_pct'],
      [
        [100, 10],
        [500, 50],
      ],
    ],
    ['sweep.csv', 'kernel-entries.log', ['kernel_entries'], [[20], [20]]],
  ])('%s with %s has the right %j', async (sweep, log, columns, expected) => {
    const pds = (await imported(inputs(sweep, log))).components;
    expect(pick({ rows: pds.rows.filter(({ component }) => component !== 'switch_to_idle') }, ...columns)).toEqual(
      expected,
    );
  });

  test('a log with no counters, and a table that names no loads, say what to give', async () => {
    const { notes } = await imported({ ...inputs('sweep.csv'), log: 'U-Boot 2021\n1 2 3 4 5\nDHCP request finished' });
    expect(notes).toEqual([expect.stringContaining('has no utilisation counters')]);
    await expect(imported({ table: 'Component,Total Cycles,Kernel Cycles\neth,100,10' })).rejects.toThrow(
      /give the console log/,
    );
  });

  test.each([[['A=clientA_x', 'B=clientB_x']], [['clientA_x', 'clientB_x']]])(
    'sums the clients of %j, but not their CPU',
    async (args) => {
      const { results } = await imported(
        { clientA_x: ipbenchRow(10, { rtt: 100 }), clientB_x: ipbenchRow(10, { received: 5, rtt: 400 }) },
        args,
      );
      expect(pick(results, 'client', 'throughput_mbps', 'rtt_mean_us', 'rtt_median_us', 'cpu_pct')).toEqual([
        ['A', 10, 100, 100, null],
        ['B', 5, 400, 400, null],
        ['total', 15, 200, null, 25],
      ]);
    },
  );

  test.each([
    ['decimal', String],
    ['hexadecimal', (count) => `0x${count.toString(16)}`],
    ['bare hexadecimal', (count) => count.toString(16)],
  ])('reads a two-core serial log with %s counts, noise, colours and CRLF', async (_, write) => {
    const counters = (kernel, total) =>
      `{\nKernelUtilisation: ${write(kernel)}\nKernelEntries: ${write(12)}\nNumberSchedules: ${write(11)}\nTotalUtilisation: ${write(total)}\n}`;
    const core = (n, name, cycles) =>
      `{CORE ${n}:\n}\nTotal utilisation details:\n${counters(100, 1000)}\n\x1b[32mUtilisation details for PD: ${name} (2)\x1b[0m\n${counters(100, cycles)}`;
    const log =
      `U-Boot 1 2 3\nclient0 measurement finished\n${core(0, 'eth', 200)}\n${core(1, 'app', 300)}\n`.replaceAll(
        '\n',
        '\r\n',
      );
    const { results, cores, components } = await imported({ log, sweep: ipbenchRow(117.76) }, undefined, {
      clockMhz: 1000,
    });
    expect(pick(components, 'component', 'core', 'cycles', 'cycles_per_packet', 'kernel_entries')).toEqual([
      ['eth', 0, 200, 20_000, 12],
      ['app', 1, 300, 30_000, 12],
      ['switch_to_idle', null, 0, 0, null],
    ]);
    expect(pick(cores, 'core', 'cpu_pct', 'user_pct')).toEqual([
      [0, 20, 10],
      [1, 30, 20],
    ]);
    expect(results.rows.at(-1).cpu_pct).toBe(50);
  });
});

describe('result tables', () => {
  const table = (rows) => {
    const { columns } = emptyTable('results', ['a.b']);
    return {
      columns,
      rows: rows.map((row) =>
        Object.fromEntries(
          columns.map((column) => [
            column,
            { experiment: 'e', variant: 'v', client: 'A', repeat: 1, ...row }[column] ?? null,
          ]),
        ),
      ),
    };
  };

  test('survive the CSV, with no formula left for a spreadsheet to run', () => {
    const original = table(
      ['=1+1', "'=x", '-v', 'a,"b"\nc', '007'].map((variant) => ({ variant, 'a.b': '@x', cpu_pct: 0 })),
    );
    expect(toCsv(original)).not.toMatch(/(^|,)"?[=@-]/m);
    expect(fromCsv('f', toCsv(original), 'results')).toEqual(original);
  });

  test("are summarised with Student's interval", () => {
    const { rows } = summarise(table([9, 10, 11].map((throughput_mbps, i) => ({ throughput_mbps, repeat: i + 1 }))));
    // t(0.975, 2) = 4.303, and the standard error is 1/√3.
    expect(rows).toMatchObject([
      { repeats: 3, throughput_mbps: 10, throughput_mbps_ci95: 2.484, cpu_pct: null, cpu_pct_ci95: null },
    ]);
  });
});
