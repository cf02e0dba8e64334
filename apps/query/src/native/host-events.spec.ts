import type { Host } from '@varve/system';
import { hostEventsBetween } from './host-events';

const host: Host = {
  id: 'a',
  memberId: 'a',
  rack: 'rack1',
  address: '192.0.2.1',
  cqlPort: 9042,
  peerPort: 7100,
  isUp: true,
  tokens: [1n],
};
const down = { ...host, isUp: false };

it.each([
  [[host], [host], []],
  [[], [host], ['NEW_NODE 9042', 'UP 9042']],
  [[], [down], ['NEW_NODE 9042']],
  [[host], [down], ['DOWN 9042']],
  [[down], [host], ['UP 9042']],
  [[host], [{ ...host, tokens: [2n] }], ['MOVED_NODE 9042']],
  [[host], [], ['REMOVED_NODE 9042']],
  [[down], [{ ...host, cqlPort: 9043 }], ['REMOVED_NODE 9042', 'NEW_NODE 9043', 'UP 9043']],
])('tells drivers what has become of their hosts, case %#', (before, after, expected) => {
  expect(hostEventsBetween(before, after).map(({ change, port }) => `${change} ${port}`)).toEqual(expected);
});
