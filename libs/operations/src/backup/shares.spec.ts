import { Placement } from '@varve/cluster';
import { foreseenTokens, Grid, partitionsOf, withNewMember } from '@varve/ring';
import { shareOut } from './shares';

const GRID_SIZE = 32;
const ALL = partitionsOf({ first: 0, end: GRID_SIZE });

function ringOf(count: number, replicationFactor = 3) {
  const shape = { gridSize: GRID_SIZE, replicationFactor, members: [] };
  for (let at = 0; at < count; at++) shape.members = withNewMember(shape, { id: `m${at}`, rack: '' });
  const members = shape.members.map((member) => ({ ...member, address: `${member.id}:7100` }));
  return new Placement(new Grid(GRID_SIZE), {
    version: 1,
    replicationFactor,
    members,
    foreseen: foreseenTokens(shape),
  });
}

/** By member: the log partitions that it is given. */
function given(ring: Placement, { down = [], behind = [] }: Record<string, string[]> = {}) {
  const up = ring.members
    .filter(({ id }) => !down.includes(id))
    .map(({ id }) => ({ memberId: id, serves: () => !behind.includes(id) }));
  const shares = shareOut(ring, { among: (ids) => up.filter(({ memberId }) => ids.includes(memberId)) });
  return new Map(shares.map(({ replica, runs }) => [replica.memberId, runs.flatMap(partitionsOf)]));
}

const sorted = (shares: Map<string, number[]>) =>
  [...shares.values()].flat().sort((left, right) => left - right);

test.each([1, 2, 3, 4, 5, 8])(
  '%i members each get an even share of what they hold, and no log partition goes twice',
  (count) => {
    const ring = ringOf(count);
    const shares = given(ring);
    expect([shares.size, sorted(shares)]).toEqual([count, ALL]);
    for (const [id, partitions] of shares) {
      expect(ring.ownedBy(id)).toEqual(expect.arrayContaining(partitions));
      expect(partitions.length).toBeLessThanOrEqual(Math.ceil(GRID_SIZE / count) + 1);
    }
  },
);

test('members that are down or behind are passed over, until a range has no other', () => {
  const shares = given(ringOf(5), { down: ['m0'], behind: ['m3'] });
  expect([[...shares.keys()].sort(), sorted(shares)]).toEqual([['m1', 'm2', 'm4'], ALL]);
  expect(() => given(ringOf(2), { down: ['m0'], behind: ['m1'] })).toThrow(
    'A backup needs a replica of log partitions 0–31: m0:7100 is down; m1:7100 does not serve them yet',
  );
  expect(() => given(ringOf(3, 1), { down: ['m1'] })).toThrow(/partitions [\d–, ]+: m1:7100 is down$/);
});
