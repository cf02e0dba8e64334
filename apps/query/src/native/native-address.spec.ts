import type { NetworkInterfaceInfo } from 'node:os';
import { advertisedHost, reachableHost } from './native-address';

const info = (address: string, internal = false) =>
  ({ address, internal, family: address.includes(':') ? 'IPv6' : 'IPv4' }) as NetworkInterfaceInfo;
const lo = [info('127.0.0.1', true)];
const eth0 = [info('fe80::1'), info('192.0.2.7')];

it.each([
  ['127.0.0.1', { lo, eth0 }, '127.0.0.1'],
  ['0.0.0.0', { lo, eth0 }, '192.0.2.7'],
  ['::', { lo, eth0 }, '192.0.2.7'],
  ['0.0.0.0', { lo }, '127.0.0.1'],
])('a node that is bound to %s gives drivers an address of its own', (bound, interfaces, expected) => {
  expect(reachableHost(bound, interfaces)).toBe(expected);
});

it.each([
  ['0.0.0.0', '192.0.2.9', '192.0.2.9'],
  ['0.0.0.0', 'localhost', '127.0.0.1'],
  ['::', '2001:db8::9', '2001:db8::9'],
  ['127.0.0.2', '192.0.2.9', '127.0.0.2'],
])('bound to %s with peer.address %s, it gives %s', async (bound, peerHost, expected) => {
  expect(await advertisedHost(bound, peerHost)).toBe(expected);
});
