// Finds the server that is to be counted, by the frames that the guest sends as it boots.
import { PORTS } from '../board/lab/lab.js';
import { someOf } from '../io/text.js';
import type { ClientRoles } from '../spec/microkit/routes.js';
import { clientToLoad, type MicrokitSystem } from '../spec/microkit/system.js';
import type { Programs } from './log/programs.js';
import type { Host } from './net/frames.js';
import { type Guest, OWN_SERVER } from './qemu/guest.js';
import { isEcho } from './traffic.js';

const FIRST_SIGN_S = 8;
const ADDRESS_S = 40;
/** How long the other clients get to finish their own DHCP, which would disturb the count. */
const OTHERS_S = 3;
/** How long a server may take to start, once its client has an address. */
const START_S = 10;
const SCAN_S = 0.5;

const FOR_QEMU = 'Build it for qemu_virt_aarch64';

/** Points the guest's traffic at the host that answers, and gives its client. */
export async function findServer(
  guest: Guest,
  { roles }: MicrokitSystem,
  programs: Programs | null,
): Promise<ClientRoles> {
  const { hosts } = guest.wire.lan;
  const usual = clientToLoad(roles);
  // A client's ELF file holds its MAC address. Without the files, its console may say which address it has.
  const clientAt = ({ mac, address }: Host): ClientRoles | undefined => {
    const named = guest.qemu.console.leases.find((lease) => lease.address === address.join('.'))?.name;
    const holders = roles.clients.filter(({ pd }) => programs?.pds.get(pd.name)?.file.includes(mac));
    return holders.length === 1 ? holders[0] : roles.clients.find(({ pd }) => pd.name === named);
  };
  for (const untilMs = Date.now() + 1000 * START_S; Date.now() < untilMs;) {
    // Every client of the echo server would answer, and they do not cost quite the same.
    const ranked = hosts
      .filter((host) => !isEcho(guest.service) || (clientAt(host) ?? usual) === usual)
      .sort((a, b) => Number(clientAt(b) === usual) - Number(clientAt(a) === usual));
    for (const host of ranked) {
      guest.host = host;
      // On a busy machine the first one may be slow, and the next must not win by that.
      if (await guest.answers(host === ranked[0] ? 2 : SCAN_S)) return clientAt(host) ?? usual;
    }
    await guest.exchange();
  }
  const { udpPort, tcpPort } = guest.service;
  const port =
    udpPort === undefined && tcpPort !== undefined ? `TCP port ${tcpPort}` : `UDP port ${udpPort ?? PORTS.udp}`;
  const addresses = someOf(hosts.map(({ address }) => address.join('.')));
  throw new Error(`the guest is up at ${addresses}, but nothing answered on ${port} in ${START_S} s. ${OWN_SERVER}`);
}

export async function waitForAddresses(guest: Guest, clients: number): Promise<void> {
  const { lan } = guest.wire;
  const startMs = Date.now();
  const since = (ms: number): number => (Date.now() - ms) / 1000;
  let firstMs = Infinity;
  let scannedMs = startMs;
  while (lan.hosts.length < Math.max(1, clients) && since(firstMs) < OTHERS_S) {
    if (since(scannedMs) > SCAN_S) {
      lan.scan(clients + 1);
      scannedMs = Date.now();
    }
    await guest.exchange();
    if (lan.hosts.length > 0) firstMs = Math.min(firstMs, Date.now());
    else if (lan.heard === 0 && !guest.qemu.console.hasSaid(/\S/) && since(startMs) > FIRST_SIGN_S)
      throw new Error(
        `the image does not boot: it printed nothing in ${FIRST_SIGN_S} s, and sent no frame. ${FOR_QEMU}, and give its loader.img`,
      );
    else if (since(startMs) > ADDRESS_S)
      throw new Error(
        `no client of the image had an IP address after ${ADDRESS_S} s. ${FOR_QEMU}, and let it use DHCP or announce its address by ARP`,
      );
  }
}
