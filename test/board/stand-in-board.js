// A process that behaves as sDDF's echo server and its console do. Its argument is its settings, as JSON.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { appendFileSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';

const settings = JSON.parse(process.argv[2]);
const { ports, clients = { client0: '127.0.0.1' }, dhcp = 'today', blocks = 'marked', cores = 1 } = settings;

const log = (event) => appendFileSync('events', `${event}\n`);
log(`boot ${process.pid}`);
const boots = readFileSync('events', 'utf8').match(/^boot /gm).length;
/** What goes wrong in this boot. */
const fault = settings.faults?.[boots - 1];
const say = (...lines) => process.stdout.write(`\x1b[31m${lines.map((line) => `${line}\r\n`).join('')}\x1b[0m`);
let silent = false;
/** Under `timed`, the board is busy just while packets keep coming. */
const timing = { startMs: 0, busyMs: 0, packetMs: 0 };
/** What a noisy console does to a block. */
const garble = (line) => (settings.garble ?? []).reduce((text, [from, to]) => text.replace(from, to), line);

const DHCP = {
  today: (name, address) => `DHCP request finished, IP address for netif ${name} is: ${address}`,
  notice: (name, address) => `LWIP|NOTICE: DHCP request for ${name} returned IP address: ${address}`,
  lionsos: (name, address) =>
    `${name}: tcp.c:1:netif_status: DHCP request finished, IP address for ${name} is: ${address}`,
  library: (_, address) => `LWIP|NOTICE: DHCP request for mac 52:54:01:00:00:05 returned ip address: ${address}`,
  thesis: (_, address) => DHCP.today('e0', address),
};

function printBlocks() {
  const counters = (total) => [
    '{',
    'KernelUtilisation: 100',
    'KernelEntries: 7',
    'NumberSchedules: 5',
    `TotalUtilisation: ${total}`,
    '}',
  ];
  for (let core = 0; core < cores; core++) {
    const body = [
      `{CORE ${core}: `,
      '}',
      'Total utilisation details: ',
      ...counters(10_000),
      `Utilisation details for PD: ${core === 0 ? 'ethernet_driver' : 'client0'} (2)`,
      ...counters(2500),
    ];
    const lines =
      blocks === 'marked' ? ['BENCHMARK: begin output', '---', ...body, '---', 'BENCHMARK: end output'] : body;
    setTimeout(say, 30 * (core + 1), ...lines.map(garble));
  }
}

function utilisation(name, socket) {
  socket.write('100 IPBENCH V1.0\n');
  socket.on('data', (chunk) => {
    // Only the first command of a segment is seen.
    const command = chunk.toString().replace(/(?<=\n)[^]*/, '');
    if (settings.logsCommands) log(`command ${command.trim()}`);
    if (silent || command === 'QUIT\n') return;
    if (command === 'HELLO\n') socket.write('200 OK (Ready to go)\n');
    else if (command === 'LOAD cpu_target_lukem\n' || command === 'SETUP args::""\n') socket.write('200 OK\n');
    else if (command === 'START\n') start(name);
    else if (command === 'STOP\n') {
      const counts = name === 'client0' && blocks !== 'none';
      const totalMs = Date.now() - timing.startMs;
      const cycles = settings.timed ? [Math.max(0, totalMs - timing.busyMs), totalMs] : [settings.idle ?? 3000, 4000];
      const body = counts ? `,${cycles}\0` : ',0,0\0';
      socket[fault === 'stays-open' ? 'write' : 'end'](
        `220 VALID DATA (Data to follow)\nContent-length: ${body.length}\n${body}`,
      );
      say(`${name} measurement finished `);
      if (counts && !settings.timed) printBlocks();
    } else socket.write('400 ERROR\n');
  });
}

function start(name) {
  say(`${name} measurement starting...`);
  Object.assign(timing, { startMs: Date.now(), busyMs: 0, packetMs: Date.now() });
  if (fault === 'monitor') say('MON|ERROR: faulting PD: net_virt_rx');
  if (fault === 'crash') say('BENCH|LOG: Faulting PD net_virt_rx (4)');
  if (fault === 'restart') say('## Starting application at 0x20000000 ...');
  silent = ['crash', 'monitor', 'restart', 'silence'].includes(fault);
}

async function serve(name, address) {
  const udp = createSocket('udp4');
  let count = 0;
  udp.on('message', (message, from) => {
    if (Date.now() - timing.packetMs < 200) timing.busyMs += Date.now() - timing.packetMs;
    timing.packetMs = Date.now();
    if (silent || (fault === 'loss' && ++count % 10 === 0)) return;
    if (fault === 'damage') message[message.length - 1] ^= 1;
    const echo = () => udp.send(message, from.port, from.address);
    if (fault === 'slow') setTimeout(echo, 1200);
    else echo();
    if (fault === 'twice') echo();
  });
  const listen = (port, accept) =>
    createServer({ noDelay: true }, (socket) => accept(socket.on('error', () => socket.destroy()))).listen(
      port,
      address,
    );
  const sockets = [
    udp.bind(ports.udp, address),
    listen(ports.tcp, (socket) => socket.pipe(socket)),
    ...(ports.utilisation ? [listen(ports.utilisation, (socket) => utilisation(name, socket))] : []),
  ];
  await Promise.all(sockets.map((socket) => once(socket, 'listening')));
}

if (settings.stale) {
  // The image before still runs, at another address, and its console's last lines are in the buffer.
  await serve('old', '127.0.0.9');
  say(...settings.stale.lines, DHCP.today('client0', '127.0.0.9'));
  await new Promise((resolve) => setTimeout(resolve, settings.stale.resetMs));
  log('reset');
}
say('U-Boot 2024.01', '## Starting application at 0x20000000 ...', 'BENCH|LOG: ENABLE_BENCHMARKING defined');
if (settings.chatters) setInterval(() => say(`tick ${Date.now()}`), 250);
if (fault === 'exit') process.exit(3);
// Whatever becomes of the test, this ends.
setTimeout(() => process.exit(), 120_000);
if (fault === 'deaf') process.on('SIGTERM', () => undefined);
if (fault !== 'no-dhcp') {
  for (const [name, address] of Object.entries(clients)) await serve(name, address);
  if (dhcp !== 'none')
    for (const [name, address] of Object.entries(clients))
      process.stdout.write(DHCP[dhcp](name, address) + (settings.lineEnd ?? '\r\n'));
}
