// A made-up Microkit file that has all that a build needs: regions, channels and IRQs, and two clients.
const QUEUES = [
  'eth/rx',
  'eth/tx',
  'rx/copy0',
  'copy0/client0',
  'tx/client0',
  'rx/copy1',
  'copy1/client1',
  'tx/client1',
];

const pd = (name, image, attributes, more = '') => {
  const maps = QUEUES.filter((queue) => queue.split('/').includes(name)).map(
    (queue, i) => `<map mr="nic/net/queue/${queue}/free" vaddr="0x${i + 2}000000" perms="rw" />`,
  );
  return `<protection_domain name="${name}" ${attributes}>\n<program_image path="${image}.elf" />${maps.join('')}${more}\n</protection_domain>`;
};
export const channel = (a, b, id, more = '') =>
  `<channel><end pd="${a}" id="${id}"${more} /><end pd="${b}" id="${id}" /></channel>`;

export const WIRED = [
  '<system>',
  '<memory_region name="regs" size="0x10000" phys_addr="0x30be0000" />',
  '<memory_region name="notes" size="0x1000" />',
  ...QUEUES.map(
    (queue) =>
      `<memory_region name="nic/net/queue/${queue}/free" size="${queue === 'eth/tx' ? '0x5000' : '0x3000'}" />`,
  ),
  pd(
    'eth',
    'eth_driver',
    'priority="101" budget="100" period="400"',
    '<map mr="regs" vaddr="0x1000000" cached="false" /><irq irq="152" id="0" />',
  ),
  pd('tx', 'network_virt_tx', 'priority="100" budget="20000"'),
  pd('rx', 'network_virt_rx', 'priority="99"'),
  ...[0, 1].flatMap((i) => [
    pd(`copy${i}`, 'network_copy', 'priority="98" budget="20000"'),
    pd(`client${i}`, 'echo', 'priority="97" budget="20000"'),
  ]),
  pd('timer', 'timer_driver', 'priority="102" passive="true"', '<irq irq="30" id="0" />'),
  pd('logger', 'logger', 'priority="10"', '<map mr="notes" vaddr="0x1000000" />'),
  ...QUEUES.map((queue, i) => channel(...queue.split('/'), i + 1)),
  ...[0, 1].map((i) => channel(`client${i}`, 'timer', 20 + i, ' pp="true"')),
  '</system>',
].join('\n');

/** The file with other attributes on a PD. */
export const withPd = (name, attributes, text = WIRED) =>
  text.replace(new RegExp(`(<protection_domain name="${name}") [^>]*`), `$1 ${attributes}`);
export const withXml = (xml, text = WIRED) => text.replace('</system>', `${xml}\n</system>`);
