import { Placement } from '@varve/cluster';
import { Grid } from '@varve/ring';
import { neededFrom } from './trim-offsets';

const member = (id: string, token: number) => ({ id, rack: '', address: '', tokens: [token] });
const members = [member('a', 1), member('b', 2), member('c', 4)];
const ring = { version: 1, replicationFactor: 2, members, foreseen: [] };
// Log partition 0 is on a and b.
const placement = new Placement(new Grid(4), ring);
const hold = (memberId: string, offset: number, timeMillis = 100) => ({
  memberId,
  timeMillis,
  offsets: [[0, offset] as const],
});
const hasExpired = ({ timeMillis }) => timeMillis < 50;

test.each([
  ['the replica that is furthest behind', [hold('a', 9), hold('b', 5)], 5],
  ['all, for a replica that has said nothing', [hold('a', 9)], 0],
  ['what an operation on another member holds', [hold('a', 9), hold('b', 5), hold('c', 2)], 2],
  ['nothing for a replica that has been away too long', [hold('a', 9), hold('b', 5, 49)], 9],
  ['nothing for a member that has left', [hold('a', 9), hold('b', 5), hold('gone', 1)], 5],
])('the log is kept for %s', (_, holds, offset) => {
  expect(neededFrom(0, placement, holds, hasExpired)).toBe(offset);
});

test('a member that is joining holds the log before it has said so', () => {
  const joining = placement.with({
    joining: 'd',
    leaving: 'b',
    members: members.with(1, member('d', 2)),
    step: 'copying',
  });
  expect(neededFrom(0, joining, [hold('a', 9), hold('b', 5)], hasExpired)).toBe(0);
});
