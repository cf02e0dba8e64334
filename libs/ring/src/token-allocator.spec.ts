import { Random, seeds } from '../../../test/support/seeded';
import { partitionsOf } from './grid';
import { type Member, replicatedRanges } from './replica-walk';
import { foreseenTokens, withNewMember } from './token-allocator';

function grown(gridSize: number, replicationFactor: number, racks: readonly string[]) {
  const rings = [{ gridSize, replicationFactor, members: [] as Member[] }];
  for (const [index, rack] of racks.entries())
    rings.push({ ...rings[0], members: withNewMember(rings.at(-1)!, { id: `${index}`, rack })! });
  return rings.slice(1);
}

/** By log partition. */
const replicasOf = ({ gridSize, members, replicationFactor }) =>
  replicatedRanges(gridSize, members, replicationFactor).flatMap((range) =>
    partitionsOf(range).map(() => range.replicas),
  );
const sharesOf = (ring) =>
  ring.members.map((_, member) => replicasOf(ring).filter((all) => all.includes(member)).length);

test('replicas are found clockwise from a range, and a rack is taken twice only if there are too few', () => {
  const members = [...'aabb'].map((rack, index) => ({ id: `${index}`, rack, tokens: [2 * index + 1] }));
  expect(replicatedRanges(8, members, 2)).toEqual([
    { first: 0, end: 1, replicas: [0, 2] },
    { first: 1, end: 3, replicas: [1, 2] },
    { first: 3, end: 5, replicas: [2, 0] },
    { first: 5, end: 7, replicas: [3, 0] },
    { first: 7, end: 8, replicas: [0, 2] },
  ]);
  expect(replicatedRanges(8, members, 3)[0].replicas).toEqual([0, 1, 2]);
  expect(replicatedRanges(8, members.slice(0, 2), 3)[0].replicas).toEqual([0, 1]);
});

test.each([1, 2, 3])(
  'with %i replicas, six members differ by at most three log partitions of 32',
  (factor) => {
    for (const ring of grown(32, factor, [...'aaaaaa']))
      expect(Math.max(...sharesOf(ring)) - Math.min(...sharesOf(ring))).toBeLessThanOrEqual(3);
  },
);

test('three racks each get one replica of everything, shared evenly among their members', () => {
  const ring = grown(64, 3, [...'abcabc']).at(-1)!;
  for (const replicas of replicasOf(ring))
    expect(replicas.map((member) => ring.members[member].rack).sort()).toEqual([...'abc']);
  for (const share of sharesOf(ring)) expect(Math.abs(share - 32)).toBeLessThanOrEqual(1);
});

test.each(seeds(5))(
  'a join in a known rack moves data only to the new member, at foreseen tokens, seed %i',
  (seed) => {
    const random = new Random(seed);
    const racks = random.pick([['a'], ['a', 'b', 'c']]);
    const rings = grown(32, 1 + random.below(3), [
      ...racks,
      ...Array.from({ length: 5 }, () => random.pick(racks)),
    ]);
    for (let index = racks.length; index < rings.length; index++) {
      const before = replicasOf(rings[index - 1]);
      replicasOf(rings[index]).forEach((replicas, partition) =>
        expect([...before[partition], index]).toEqual(expect.arrayContaining(replicas)),
      );
      expect(foreseenTokens(rings[index - 1])).toEqual(
        expect.arrayContaining([...rings[index].members[index].tokens]),
      );
    }
  },
);

test('a grid takes as many members as it has log partitions, and no token is held twice', () => {
  const full = grown(16, 3, Array(16).fill('a')).at(-1)!;
  expect(new Set(full.members.flatMap(({ tokens }) => tokens)).size).toBe(16);
  expect(sharesOf(full)).toEqual(Array(16).fill(3));
  expect(withNewMember(full, { id: 'more', rack: 'a' })).toBeUndefined();
});
