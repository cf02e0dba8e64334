import { lookup } from 'node:dns/promises';
import { type NetworkInterfaceInfo, networkInterfaces } from 'node:os';
import { Injectable } from '@nestjs/common';
import { isLoopback } from '@varve/peers';

const WILDCARDS = ['0.0.0.0', '::'];

/** Where drivers reach this node. The server fills it in once it listens. */
@Injectable()
export class NativeAddress {
  /** An IP address. */
  host = '127.0.0.1';
  port = 0;
}

/** The IP address to give drivers for a server that is bound to that one, on a node with that `peer.address`. */
export async function advertisedHost(boundHost: string, peerHost: string | undefined): Promise<string> {
  if (peerHost !== undefined && WILDCARDS.includes(boundHost)) {
    const found = await lookup(peerHost, { family: boundHost === '::' ? 0 : 4 }).catch(() => undefined);
    // Debian resolves a machine's own name to loopback, where the other machines find its real address.
    const isMeant = found && (!isLoopback(found.address) || [found.address, 'localhost'].includes(peerHost));
    if (isMeant) return found.address;
  }
  return reachableHost(boundHost, networkInterfaces());
}

/** gocql connects to the address that a node gives for itself, and cannot use a wildcard. */
export function reachableHost(boundHost: string, interfaces: NodeJS.Dict<NetworkInterfaceInfo[]>): string {
  if (!WILDCARDS.includes(boundHost)) return boundHost;
  const outward = Object.values(interfaces)
    .flatMap((addresses) => addresses ?? [])
    .find(({ internal, family }) => !internal && family === 'IPv4');
  return outward?.address ?? '127.0.0.1';
}
