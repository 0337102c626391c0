// Echoes UDP and TCP on loopback, and tells its address as a board's console would. It has no utilisation port.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';

const ADDRESS = '127.0.0.1';

console.log('The stand-in is starting');

const udp = createSocket('udp4');
udp.on('message', (message, { port, address }) => udp.send(message, port, address)).bind(21235, ADDRESS);
const tcp = createServer({ noDelay: true }, (socket) => socket.on('error', () => socket.destroy()).pipe(socket));
tcp.listen(21236, ADDRESS);

await Promise.all([once(udp, 'listening'), once(tcp, 'listening')]);
console.log(`DHCP request finished, IP address for netif client0 is: ${ADDRESS}`);
