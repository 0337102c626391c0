import { expect, test } from 'vitest';
import { BoardConsole } from '../../dist/board/target/console.js';

const lease = (name, address) => `DHCP request finished, IP address for netif ${name} is: ${address}\r\n`;

function heard(text, marker = null, more = {}) {
  const own = Object.assign(new BoardConsole(marker), more);
  for (const byte of Buffer.from(text)) own.hear(Buffer.of(byte));
  return own;
}
const addresses = (...args) => heard(...args).leases.map(({ name, address }) => `${name} ${address}`);
const [OLD, NEW] = [lease('client0', '127.0.0.2'), lease('client0', '127.0.0.3')];

test('a lease is read through colour codes, once, and only when its line is whole', () => {
  expect(addresses(`\x1b[32m${NEW}${NEW}${lease('client1', '127.0.0.4')}${OLD.trim()}`)).toEqual([
    'client0 127.0.0.3',
    'client1 127.0.0.4',
  ]);
});

test.each([
  ['a boot loader', `${OLD}U-Boot 2024\n${NEW}`, null],
  ['an earlier measurement', `${OLD}client0 measurement finished\n${NEW}`, null],
  ['the marker', `U-Boot 2024\n${OLD}fresh\n${NEW}`, 'fresh'],
])('what comes before %s is an earlier boot', (_, text, marker) => {
  expect(addresses(text, marker)).toEqual(['client0 127.0.0.3']);
});

test('a boot is known to have begun by its banner, and is a restart once the board is up', () => {
  expect(heard(NEW).bootedMs).toBe(null);
  expect(heard('MON|INFO: started\n').bootedMs).toEqual(expect.any(Number));
  expect(heard('U-Boot 2024\n').signal.aborted).toBe(false);
  expect(heard('U-Boot 2024\nStarting kernel\n', null, { up: true })).toMatchObject({
    restarted: true,
    signal: { reason: { message: 'the board restarted' } },
  });
});

test('only what follows the mark belongs to a point', () => {
  const own = heard('before\n');
  own.mark();
  own.hear(Buffer.from('after\n'));
  expect(own.hasSaid(/before/)).toBe(false);
  expect(own.hasSaid(/after/)).toBe(true);
});

test('the tail shows the last lines, even one that has not ended, or says that there are none', () => {
  expect(heard('one\ntwo').tail()).toMatch(/\| one\s+\| two$/);
  expect(heard('').tail()).toBe(' The console has shown nothing.');
});
