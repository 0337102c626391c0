import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compare } from '../../dist/index.js';
import { InputError } from '../../dist/io/errors.js';
import { comparisonText } from '../../dist/report/comparison/terminal.js';
import { resolvedSpec } from '../../dist/run/experiment.js';
import { tabulate } from '../../dist/run/tabulate.js';
import { loadSpec } from '../../dist/spec/spec.js';
import { folderWith, input, read } from '../support.js';
import { channel, WIRED, withPd, withXml } from '../wired-system.js';

const open = (text, set = []) =>
  loadSpec(join(folderWith({ 'a.system': text }), 'a.system'), { set: ['traffic.load_mbps=100', ...set] });

/** Results in which every load is delivered, so that only the files can tell two of them apart. */
function resultsOf(text, set) {
  const spec = open(text, set);
  const row = (client, mbps) => ({ client, requested_mbps: mbps, throughput_mbps: mbps });
  const results = [
    ...spec.cases[0].point.system.clients.map(({ name, loadMbps }) => row(name, loadMbps)),
    row('total', 100),
  ];
  const manifest = { source: 'simulated', failed: [], spec: resolvedSpec(spec) };
  return { name: 'a', manifest, tables: tabulate(spec, 'simulated', () => ({ results })) };
}
const BASE = resultsOf(WIRED);
const against = (text) => compare(BASE, resultsOf(text));
const other = (attributes) =>
  withXml(`<protection_domain name="new" ${attributes}><program_image path="n.elf" /></protection_domain>`);

test.each([
  ['a comment', withXml('<!-- hello -->')],
  [
    'other spellings and stated defaults',
    withPd('rx', 'priority="0x63" budget="1_000" cpu="0"').replaceAll('perms="rw"', 'perms="wr" cached="true"'),
  ],
  ['another order', withXml(channel('rx', 'eth', 1), WIRED.replace(channel('eth', 'rx', 1), ''))],
])('%s is no difference at all', (_, text) => {
  expect(against(text)).toMatchObject({ outcome: 'passed', experiments: [{ systemChanges: [] }] });
});

test.each([
  ['an address', WIRED.replace('0x2000000', '0x9000000'), 'harmless'],
  ["a generated file's channel id", WIRED.replace(channel('eth', 'rx', 1), channel('eth', 'rx', 40)), 'harmless'],
  ["a low PD's physical address", WIRED.replace('name="notes"', '$& phys_addr="0x50000000"'), 'not judged'],
  ['a larger stack', withPd('rx', 'priority="99" stack_size="0x4000"'), 'harmless'],
  ['a smaller stack', withPd('rx', 'priority="99" stack_size="0x1000"'), 'not judged'],
  ["an address among a program's own", WIRED.replace('0x2000000', '0x200000'), 'not judged'],
  ["a low PD's variable", WIRED.replace('<map mr="notes"', '$& setvar_vaddr="log"'), 'not judged'],
  [
    "a low PD's region of a terabyte",
    WIRED.replace('"notes" size="0x1000"', '"notes" size="0x100_0000_0000"'),
    'not judged',
  ],
  ['the timer on a core that the board lacks', withPd('timer', 'priority="102" passive="true" cpu="4"'), 'not judged'],
  ['the timer on the last core', withPd('timer', 'priority="102" passive="true" cpu="3"'), 'simulated'],
  ['a spelling that only the first Microkit took', withPd('rx', 'priority="0X63"'), 'not judged'],
  ['an id in hexadecimal', WIRED.replace('irq="30" id="0"', 'irq="30" id="0x0"'), 'not judged'],
  ['stray text', withXml('oops'), 'not judged'],
  ["the address at which the NIC's registers are mapped", WIRED.replace('mr="regs" vaddr="0x1', '$&1'), 'harmless'],
  ['a new PD below the network', other('priority="96"'), 'harmless'],
  ['a new PD on another core', other('priority="200" cpu="1"'), 'harmless'],
  ["a low PD's own mapping", WIRED.replace('<map mr="notes"', '$& cached="false"'), 'harmless'],
  ["the driver's budget", withPd('eth', 'priority="101" budget="400" period="400"'), 'simulated'],
  [
    "the loaded client's queue",
    WIRED.replace('tx/client0/free" size="0x3000"', 'tx/client0/free" size="0x5000"'),
    'simulated',
  ],
  ['a new PD as high as a client', other('priority="97"'), 'not judged'],
  ['a PD raised above the network', withPd('logger', 'priority="200"'), 'not judged'],
  ['an uncached queue', WIRED.replace('perms="rw"', '$& cached="false"'), 'not judged'],
  ["an idle client's budget", withPd('client1', 'priority="97" budget="100"'), 'not judged'],
  [
    "an idle client's queue",
    WIRED.replace('tx/client1/free" size="0x3000"', 'tx/client1/free" size="0x2000"'),
    'not judged',
  ],
  ["the driver's own queue to the Tx virtualiser", WIRED.replace('"0x5000"', '"0x2000"'), 'not judged'],
  ['a channel from the network to a low PD', withXml(channel('client0', 'logger', 30)), 'not judged'],
  ["another NIC's registers", WIRED.replace('0x30be0000', '0xff3f0000'), 'not judged'],
  ['another program', WIRED.replace('eth_driver.elf', 'eth_driver2.elf'), 'not judged'],
  ['an attribute that nobody knows', withPd('rx', 'priority="99" turbo="yes"'), 'not judged'],
  ['a misspelt attribute of a low PD', withPd('logger', 'priority="10" bugdet="500"'), 'not judged'],
  ['an element that nobody knows', withXml('<io_address_space />'), 'not judged'],
])('%s is accounted for', (_, text, status) => {
  const { outcome, experiments } = against(text);
  expect([...new Set(experiments[0].systemChanges.map((each) => each.status))].at(0)).toBe(status);
  expect(outcome).toBe(status === 'not judged' ? 'undecided' : 'passed');
});

test('what was not judged is in the headline, is never called passed, and fails on request', () => {
  const current = resultsOf(withPd('client0', 'priority="9" budget="20000"'));
  const text = comparisonText(compare(BASE, current));
  expect(text).toMatch(
    /^Undecided: no regression in what was tested, 1 change not judged.\n.*client0's priority went from 97 to 9/,
  );
  expect(text).toContain('logger can now pre-empt client0 on core 0');
  expect(text).not.toMatch(/passed/i);
  expect(compare(BASE, current).passed).toBe(true);
  expect(compare(BASE, current, { failUndecided: true }).passed).toBe(false);
});

test('a change that the spec overrules is not judged', () => {
  const sides = [WIRED, withPd('eth', 'priority="101" budget="50" period="400"')].map((text) =>
    resultsOf(text, ['system.driver.budget_us=200']),
  );
  expect(compare(...sides).experiments[0].notJudged).toEqual([
    expect.stringContaining('the spec sets system.driver.budget_us itself'),
  ]);
});

test('a change is simulated if even one variant follows the file', () => {
  const sides = [WIRED, withPd('eth', 'priority="101" budget="50" period="400"')].map((text) => {
    const side = resultsOf(text);
    side.manifest.spec.variants.fixed = { settings: { 'system.driver.budget_us': 200 } };
    return side;
  });
  expect(compare(...sides).experiments[0].systemChanges).toMatchObject([{ status: 'simulated' }]);
});

test('one client is never held against another', () => {
  const swapped = WIRED.replace(/client0|client1/g, (name) => (name === 'client0' ? 'client1' : 'client0'));
  expect(against(swapped).experiments[0]).toMatchObject({
    differences: [],
    notJudged: expect.arrayContaining([
      expect.stringContaining('went to client0 in the base, and goes to client1 now'),
    ]),
  });
});

test.each([
  [WIRED.replace('<irq irq="152" id="0" />', ''), /the driver eth has no IRQ/],
  [WIRED.replace(channel('copy1', 'client1', 7), ''), /copy1 passes packets to client1, but has no channel/],
  [WIRED.replace(channel('eth', 'rx', 1), channel('eth', 'rx', 1, ' notify="false"')), /eth passes packets to rx/],
  [withPd('client1', 'priority="102"'), /cannot be built: client1 calls timer/],
  [withPd('logger', 'priority="10" budget="19"'), /cannot run: logger's budget is too small/],
  [withXml(channel('logger', 'nobody', 1)), /cannot be built: .* needs a PD nobody/],
  [withXml(channel('logger', 'rx', 1)), /cannot be built: rx uses the id 1 twice/],
  [WIRED.replace('<program_image path="logger.elf" />', ''), /logger has no program_image/],
  [WIRED.replace('0x3000000', '0x2001000'), /the map of .* overlaps the map of/],
  [WIRED.replace('name="notes"', '$& phys_addr="0x30be1000"'), /the region notes overlaps the region regs/],
  [WIRED.replace('0x2000000', '0x2000010'), /the vaddr of .* is no multiple of the page size/],
  [WIRED.replace('mr="notes" vaddr="0x1000000"', 'mr="notes"'), /notes in logger has no vaddr/],
  [WIRED.replace('perms="rw"', 'perms="w"'), /has "w" for perms/],
  [withPd('logger', 'priority="10" stack_size="0x800"'), /the stack_size of the PD logger/],
  [withXml('<memory_region name="notes" size="0x1000" />'), /has the same name as the region notes/],
  [WIRED.replace('<map mr="notes"', '<irq irq="30" id="0" />$&'), /IRQ 30 in .* has the same number as/],
  [
    WIRED.replace(
      '<map mr="notes"',
      `${['x', 'y'].map((name) => `<protection_domain name="${name}" id="1"><program_image path="c.elf" /></protection_domain>`).join('')}$&`,
    ),
    /the PD y has the same id as the PD x/,
  ],
  [WIRED.replace('"notes" size="0x1000"', '"notes"'), /the region notes has no size/],
  [
    WIRED.replace('<map mr="notes"', '<setvar symbol="p" region_paddr="memo" />$&'),
    /points at memo, which is no region/,
  ],
  [
    WIRED.replace('<map mr="notes"', '<setvar symbol="p" region_paddr="notes" />$& setvar_size="p"'),
    /has the same symbol as/,
  ],
  [withPd('logger', 'priority="10" id="1"'), /must have an id if it is a child, and only then/],
  [withXml('<program_image path="a.elf" />'), /cannot stand in a <system>/],
  [WIRED.replaceAll('"logger"', '"monitor"'), /keeps the name "monitor"/],
  [WIRED.replace('name="notes"', 'name="memo"'), /logger maps regions that are not declared: notes/],
])(
  'defect %# fails a comparison and is a warning alone, but is not held against a base that had it',
  (text, message) => {
    expect(against(text)).toMatchObject({
      passed: false,
      experiments: [{ defects: [expect.stringMatching(message)] }],
    });
    expect(open(text).warnings).toEqual([expect.stringMatching(message)]);
    expect(compare(resultsOf(text), resultsOf(text)).outcome).toBe('passed');
  },
);

test('an outline and an assumed timer get no warning, but losing every IRQ and channel fails', () => {
  const outline = WIRED.replace(/<irq [^>]*>|<channel>.*/g, '');
  const timerless = outline.replace(/<protection_domain name="timer"[^]*?<\/protection_domain>/, '');
  expect(
    [WIRED, outline, withPd('client0', 'priority="150"', timerless)].flatMap((text) => open(text).warnings),
  ).toEqual([]);
  expect(against(outline).passed).toBe(false);
});

test('no edit to an element or an attribute goes unaccounted for', () => {
  const spans = (pattern) => [...WIRED.matchAll(pattern)].map((found) => [found.index, found[0]]);
  const splice = ([at, old], text) => WIRED.slice(0, at) + text + WIRED.slice(at + old.length);
  const elements = fc.constantFrom(...spans(/<(memory_region|map|irq|program_image) [^>]*>|<channel>.*/g));
  const edits = fc.oneof(
    fc
      .tuple(fc.constantFrom(...spans(/(?<==")[^"]*(?=")/g)), fc.constantFrom('33', '0x7000', 'false', 'other'))
      .filter(([[, old], value]) => old !== value)
      .map(([span, value]) => splice(span, value)),
    elements.map((span) => splice(span, '')),
    elements.map((span) => splice(span, span[1].repeat(2))),
    fc.constantFrom(...spans(/<(?!system)\w+/g)).map((span) => splice(span, `${span[1]} extra="1"`)),
  );
  const property = fc.property(edits, (text) => {
    try {
      expect(against(text).experiments[0].systemChanges).not.toEqual([]);
    } catch (error) {
      // A file that is refused is accounted for too.
      if (!(error instanceof InputError)) throw error;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

describe('the reason given', () => {
  const rulings = (before, after, set) =>
    compare(resultsOf(before, set), resultsOf(after, set)).experiments[0].systemChanges.map(
      ({ status, what, why }) => `${status}: ${what}: ${why}`,
    );
  const without = (name, text = WIRED) =>
    text
      .replace(new RegExp(`<protection_domain name="${name}"[^]*?</protection_domain>`), '')
      .replace(new RegExp(`<channel>.*"${name}".*|<map mr="[^"]*/${name}/[^>]*>`, 'g'), '');
  const serving = (pd) => withXml(channel(pd, 'new', 30), other('priority="5"'));
  const irqs = (...numbers) =>
    WIRED.replace('<irq irq="152" id="0" />', numbers.map((irq) => `<irq irq="${irq}" id="${irq - 120}" />`).join(''));
  const lone = without('client1', without('copy1'));

  test.each([
    ['a PD that served a client is gone', serving('client0'), WIRED, /^not judged: .*new is gone: a PD of the net/],
    ['a PD that served the logger is gone', serving('logger'), WIRED, /^harmless: .*new is gone: it cannot pre-empt/],
    ['a low PD is new, and serves a client', WIRED, serving('client0'), /^harmless: .*new is new: it cannot pre-empt/],
    [
      'a PD is gone with its mapping',
      WIRED,
      without('logger'),
      /^harmless: .*notes.* is gone: it counts with a PD that is new or gone/,
    ],
    ['a high PD is new', WIRED, other('priority="101"'), /^not judged: .*new can pre-empt eth, .* on core 0, and/],
    ['a client is new', lone, WIRED, /^not judged: .*client1 is new: the base has no client1 whose figures/],
    [
      'a region is new',
      WIRED,
      withXml('<memory_region name="m" size="0x1000" />'),
      /^harmless: .*only where it is mapped/,
    ],
    ['one of two IRQs is gone', irqs(152, 153), irqs(152), /^failure: .*153.* is gone: the driver would not hear/],
    ['one of two IRQs has another number', irqs(152, 153), irqs(152, 154), /^not judged: .*153.* is gone: .*<irq>/],
    ['an IRQ is new', irqs(152), irqs(152, 153), /^not judged: .*153.* is new: .*<irq>/],
    ['a queue is uncached', WIRED, WIRED.replace('perms="rw"', '$& cached="false"'), /uncached memory costs/],
    ['a program is another', WIRED, WIRED.replace('eth_driver.elf', 'eth_driver2.elf'), /another program/],
    [
      'an attribute is unknown',
      WIRED,
      withPd('rx', 'priority="99" turbo="1"'),
      /from nothing to 1: "turbo" is not known/,
    ],
    [
      'an unknown NIC is elsewhere',
      WIRED.replace('0x30be0000', '0xa000000'),
      WIRED.replace('0x30be0000', '0xb000000'),
      /^not judged: .*registers elsewhere/,
    ],
    ['the NIC is elsewhere', WIRED, WIRED.replace('0x30be0000', '0xff3f0000'), /^not judged: .*names another NIC/],
  ])('where %s', (_, before, after, ruling) => {
    expect(rulings(before, after)).toContainEqual(expect.stringMatching(ruling));
  });

  test("a timer's second IRQ is not the NIC's, so its loss is no failure", () => {
    const two = WIRED.replace('<irq irq="30" id="0" />', '$&<irq irq="31" id="1" />');
    expect(rulings(two, WIRED)).toEqual([expect.stringMatching(/^not judged: /)]);
  });

  test('a period that only follows its budget is one change, and one of its own is a second', () => {
    const rx = (more) => withPd('rx', `priority="99" ${more}`);
    expect(['budget="500"', 'budget="500" period="2000"'].map((more) => rulings(WIRED, rx(more)).length)).toEqual([
      1, 2,
    ]);
  });

  test('a PD that was above a client already is not said to pre-empt it now', () => {
    const at = (priority) => withPd('client0', `priority="${priority}" budget="20000"`);
    expect(rulings(at(9), at(8))).toEqual([expect.stringMatching(/^simulated: .*priority went from 9 to 8/)]);
  });

  test('a change that the spec overrules with the same value is simulated', () => {
    const current = withPd('eth', 'priority="101" budget="50" period="400"');
    expect(rulings(WIRED, current, ['system.driver.budget_us=50'])).toEqual([expect.stringMatching(/^simulated: /)]);
  });
});

test('a side that came from no Microkit file has no differences of one', () => {
  const plain = { ...BASE, manifest: { ...BASE.manifest, spec: { ...BASE.manifest.spec, inventory: undefined } } };
  const changesOf = (...sides) => compare(...sides).experiments[0].systemChanges;
  expect(changesOf(plain, BASE)).toEqual([]);
  expect(changesOf(BASE, plain)).toEqual([]);
});

describe('in a hand-written file', () => {
  const text = read(input('buildable.system'));
  const outcomeOf = (changed) => compare(resultsOf(text), resultsOf(changed)).outcome;

  test.each([
    [
      'two queues are swapped',
      text.replace(/v_nic_rx_(free|active)/g, (_, end) => `v_nic_rx_${end === 'free' ? 'active' : 'free'}`),
      'undecided',
    ],
    ['the pointer to the registers is gone', text.replace(' setvar_vaddr="v_regs"', ''), 'undecided'],
    [
      'the registers are mapped elsewhere, and the program is told',
      text.replace('"regs" vaddr="0x2', '"regs" vaddr="0x4'),
      'passed',
    ],
    ['a symbol is set twice', read(input('setvar-twice.system')), 'failed'],
    ['an id is 62', read(input('id-62.system')), 'failed'],
    ['an iomap is write-only', read(input('iomap-write-only.system')), 'undecided'],
  ])('%s', (_, changed, outcome) => {
    expect(outcomeOf(changed)).toBe(outcome);
  });

  test('a region that the program is not told of must stay where it is', () => {
    const untold = text.replace(' setvar_vaddr="v_regs"', '');
    expect(
      compare(resultsOf(untold), resultsOf(untold.replace('"regs" vaddr="0x2', '"regs" vaddr="0x4'))).outcome,
    ).toBe('undecided');
  });
});
