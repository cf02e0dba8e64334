import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { networkInterfaces } from 'node:os';

export const LOOPBACK = '127.0.0.1';

/** Checks that a loopback port is free and returns it. Without one, the system picks. */
export function freePort(port = 0): Promise<number> {
  return new Promise((resolve, reject) => {
    const server = createServer();
    server.once('error', (error: NodeJS.ErrnoException) => {
      reject(
        error.code === 'EADDRINUSE' ? new Error(`Port ${port} on ${LOOPBACK} is already in use`) : error,
      );
    });
    server.listen(port, LOOPBACK, () => {
      const bound = (server.address() as AddressInfo).port;
      server.close(() => resolve(bound));
    });
  });
}

/** Below the ports that systems give to outgoing connections, one of which could take a server's port while it restarts. */
const BLOCKS = { first: 12_000, size: 10, count: 500 };

export interface PortBlock {
  readonly ports: readonly number[];
  release(): void;
}

/** Nine free ports. Listening on the one before them keeps other processes that call this away until `release`. */
export async function reservePorts(): Promise<PortBlock> {
  for (let block = 0; block < BLOCKS.count; block++) {
    const lockPort = BLOCKS.first + block * BLOCKS.size;
    const ports = Array.from({ length: BLOCKS.size - 1 }, (_, index) => lockPort + 1 + index);
    const lock = createServer().unref();
    try {
      await once(lock.listen(lockPort, LOOPBACK), 'listening');
      await Promise.all(ports.map((port) => freePort(port)));
      return { ports, release: () => void lock.close() };
    } catch {
      lock.close();
    }
  }
  throw new Error(`No block of ports from ${BLOCKS.first} on is free`);
}

/** Drivers reach all nodes on one port, so the nodes of a cluster each need an address. Says how to get them, if they are missing. */
export function loopbackAddressesMissing(): string | undefined {
  const assigned = Object.values(networkInterfaces()).flat();
  if (process.platform === 'linux' || assigned.some((each) => each?.address === nodeAddress(1)))
    return undefined;
  return `The addresses from ${nodeAddress(1)} on are missing. On macOS: for n in $(seq 11 60); do sudo ifconfig lo0 alias 127.0.0.$n; done`;
}

/** Of the node with that number, from 1 on. */
export function nodeAddress(number: number): string {
  return `127.0.0.${10 + number}`;
}
