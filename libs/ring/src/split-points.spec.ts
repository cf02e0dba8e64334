import { Random, seeds } from '../../../test/support/seeded';
import { Grid } from './grid';
import { nearestTokens, SplitPoints } from './split-points';
import { MIN_TOKEN } from './token';

const grid = new Grid(32);
const randomEdges = (random: Random) => [
  ...new Set([0, ...Array.from({ length: random.below(6) }, () => random.below(32))]),
];

describe('split points', () => {
  const TOKENS = [
    -9193912203636246467n,
    -4846620020038852605n,
    -1955575638654777768n,
    1845313162618248341n,
    4442481910831405714n,
    7317158111889931131n,
  ];

  it.each([
    [1, []],
    [3, [2, 3]],
    [4, [1, 3, 4]],
    [7, [0, 1, 2, 3, 4, 5]],
  ])('for %i pieces are the nearest tokens', (pieces, indexes) => {
    expect(nearestTokens(TOKENS, pieces)).toEqual(indexes.map((index) => TOKENS[index]));
  });

  it('take the left token on a tie, and no token twice', () => {
    expect(nearestTokens([-5n, 5n], 2)).toEqual([-5n]);
    expect(nearestTokens([MIN_TOKEN + 1n, MIN_TOKEN + 2n, MIN_TOKEN + 3n], 3)).toEqual([
      MIN_TOKEN + 2n,
      MIN_TOKEN + 3n,
    ]);
  });

  it('are future edges when there are too few, and even below the grid', () => {
    const points = new SplitPoints(grid, [0, 10, 21]);
    expect(points.forPieces(4)).toEqual([10, 15, 21].map((partition) => grid.firstToken(partition)));
    const fine = new Grid(128);
    expect(points.forPieces(128)).toEqual(
      Array.from({ length: 127 }, (_, index) => fine.firstToken(index + 1)),
    );
  });

  it.each(seeds(10))('only gain members as the pieces double, seed %i', (seed) => {
    const random = new Random(seed);
    const ring = randomEdges(random);
    const points = new SplitPoints(grid, ring);
    for (let pieces = ring.length + random.below(4); pieces < 200; pieces *= 2) {
      expect(new Set(points.forPieces(pieces)).size).toBe(pieces - 1);
      expect(points.forPieces(pieces * 2)).toEqual(expect.arrayContaining([...points.forPieces(pieces)]));
    }
  });
});
