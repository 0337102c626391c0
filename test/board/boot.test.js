// What a board's console is waited for, on a clock that runs fast.
import { createSocket } from 'node:dgram';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { LabBoard } from '../../dist/board/target/board.js';
import { BoardConsole } from '../../dist/board/target/console.js';
import { NEVER } from '../../dist/io/deadline.js';
import { freePort } from './support.js';

beforeEach(() => vi.useFakeTimers({ toFake: ['Date'], now: 1e6 }));
afterEach(() => vi.useRealTimers());

/** Moves the clock to each of some times, in seconds, and tells at each whether a wait has ended. */
async function endedBy(wait, times, atEach = () => undefined) {
  let ended = false;
  wait.then(() => (ended = true));
  const seen = [];
  for (const [i, seconds] of times.entries()) {
    vi.setSystemTime(1e6 + 1000 * seconds);
    atEach(seconds);
    await Promise.race([wait, new Promise((resolve) => setTimeout(resolve, i === times.length - 1 ? 5000 : 120))]);
    seen.push(ended ? 'ended' : 'waiting');
  }
  return seen;
}

describe('a board', () => {
  const lease = (i) => `DHCP request finished, IP address for netif client${i} is: 127.0.0.${i + 2}\n`;
  function booting(text, { lab, loaded = ['A'], mute = false } = {}) {
    const settings = {
      bootMarker: null,
      timeoutsS: { boot: 180 },
      address: new Map(),
      forward: new Map(),
      ports: {},
      ...lab,
    };
    const board = new LabBoard(settings, { all: ['A', 'B'], loaded });
    const shell = { start: () => ({ mute, ended: new Promise(() => undefined) }) };
    const say = (line) => board.console.hear(Buffer.from(line));
    say(text);
    return { board, say, up: board.boot(shell, {}, null, NEVER) };
  }

  test('is up once every loaded client has a lease', async () => {
    const { board, say, up } = booting(`U-Boot 1\n${lease(0)}`, { loaded: ['A', 'B'] });
    expect(await endedBy(up, [50, 60], (at) => at === 60 && say(lease(1)))).toEqual(['waiting', 'ended']);
    expect(board.endpointOf('B').host).toBe('127.0.0.3');
    expect(board.unproven).toBe(false);
  });

  test('waits a quiet second for the first client, which counts the cycles, or ten of chatter', async () => {
    const text = `U-Boot 1\n${lease(1)}`;
    expect(await endedBy(booting(text, { loaded: ['B'] }).up, [0.9, 1.1])).toEqual(['waiting', 'ended']);
    vi.setSystemTime(1e6);
    const { say, up } = booting(text, { loaded: ['B'] });
    expect(await endedBy(up, [9, 11], (at) => say(`${'x'.repeat(at)}\n`))).toEqual(['waiting', 'ended']);
  });

  test.each([
    [180, 30],
    [12, 10],
  ])('under a time-out of %d s, doubts a lease that was there at once for %d s', async (boot, seconds) => {
    const { board, up } = booting(lease(0), { lab: { timeoutsS: { boot } } });
    expect(await endedBy(up, [seconds - 0.5, seconds + 0.5])).toEqual(['waiting', 'ended']);
    expect(board.unproven).toBe(true);
  });

  test('believes a lease that came later than a buffer would give it', async () => {
    const { say, up } = booting('');
    expect(await endedBy(up, [1, 2.5], (at) => at > 2 && say(lease(0)))).toEqual(['waiting', 'ended']);
  });

  test.each([
    [0, 5, true],
    [4, 5, false],
    [0, 200, false],
  ])('that was up after %d s and restarts after %d was the image before: %s', async (upS, restartS, stale) => {
    const { board, say, up } = booting('U-Boot 1\n');
    await endedBy(up, [upS], () => say(lease(0)));
    expect(board.wasStale).toBe(false);
    vi.setSystemTime(1e6 + 1000 * restartS);
    say('U-Boot 1\n');
    expect(board.wasStale).toBe(stale);
  });

  test('waits for its marker, and says so where that can no longer come', async () => {
    const lab = { bootMarker: 'fresh' };
    const { say, up } = booting(`U-Boot 1\n${lease(0)}`, { lab });
    expect(await endedBy(up, [100, 101], (at) => at > 100 && say(`fresh\n${lease(0)}`))).toEqual(['waiting', 'ended']);
    await expect(booting('', { lab, mute: true }).up).rejects.toThrow(
      'ended before the console showed the boot_marker',
    );
  });

  test('with a fixed address is asked once its console says nothing new, and must answer', async () => {
    const ports = { udp: await freePort(), tcp: await freePort(), utilisation: await freePort() };
    const echo = createSocket('udp4').on('message', (message, from) => echo.send(message, from.port, from.address));
    onTestFinished(() => echo.close());
    const lab = { address: { host: '127.0.0.1', ports } };
    const silent = booting('tick 0\n', { lab });
    expect(await endedBy(silent.up, [2, 3], (at) => at === 3 && echo.bind(ports.udp, '127.0.0.1'))).toEqual([
      'waiting',
      'ended',
    ]);
    vi.setSystemTime(1e6);
    const { board, say, up } = booting('tick 0\n', { lab });
    expect(await endedBy(up, [0.9, 1.1], (at) => say(`tick ${at * 10}\n`))).toEqual(['waiting', 'ended']);
    expect(await board.echoes('A', 'udp', NEVER)).toBe(true);
    expect(await board.echoes('A', 'tcp', NEVER)).toBe(false);
  });
});

describe("a point's counters", () => {
  const BODY = 'Total utilisation details:\n{\nTotalUtilisation: 100\n}\n';
  function printing(text, own = new BoardConsole()) {
    own.mark();
    own.hear(Buffer.from(text));
    return own;
  }

  test.each([
    ['are marked as ended', `BENCHMARK: begin\n${BODY}BENCHMARK: end\n`, 1, 0.1],
    ['lack a core', `BENCHMARK: begin\n${BODY}BENCHMARK: end\n`, 2, 0.7],
    ['are not marked', BODY, 1, 0.7],
    ['have begun and not ended', `BENCHMARK: begin\n${BODY}`, 1, 2],
  ])('that %s are read after a pause', async (_, text, cores, seconds) => {
    const block = printing(text).block(cores, NEVER);
    expect(await endedBy(block, [0.9 * seconds, 1.1 * seconds])).toEqual(['waiting', 'ended']);
    expect((await block).cores[0].totalCycles).toBe(100);
  });

  test("are the last that were printed, as an earlier point's may come late", async () => {
    const marked = (total) => `BENCHMARK: begin output\n${BODY.replace('100', total)}BENCHMARK: end output\n`;
    const block = printing(marked(100) + marked(200)).block(1, NEVER);
    await endedBy(block, [1]);
    expect((await block).cores[0].totalCycles).toBe(200);
  });

  test('that never stop are read after 20 s', async () => {
    const own = printing(BODY);
    expect(await endedBy(own.block(1, NEVER), [19, 21], () => own.hear(Buffer.from('KernelEntries: 1\n')))).toEqual([
      'waiting',
      'ended',
    ]);
  });

  test('are awaited for 2 s at first, then not at all from a build that prints none, and for 4 s from one that does', async () => {
    const none = printing('');
    expect(await endedBy(none.block(1, NEVER), [1.9, 2.1])).toEqual(['waiting', 'ended']);
    expect(await none.block(1, NEVER)).toBe(undefined);
    const some = printing(BODY);
    await endedBy(some.block(1, NEVER), [10]);
    const block = printing('', some).block(1, NEVER);
    expect(await endedBy(block, [13.9, 14.1])).toEqual(['waiting', 'ended']);
    expect(await block).toBe(undefined);
  });
});
