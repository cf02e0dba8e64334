import { Grid, runsOf } from './grid';
import { futureEdges, layoutFor } from './shard-layout';

const grid = new Grid(32);
const WHOLE = [{ first: 0, end: 32 }];
const edgesOf = (runs) => runs.map(({ first }) => first);

test('each further shard halves the widest', () => {
  expect(futureEdges(grid, [0]).slice(0, 7)).toEqual([16, 8, 24, 4, 12, 20, 28]);
  expect(futureEdges(grid, [0, 10, 21])).toHaveLength(29);
  expect(futureEdges(new Grid(2), [0, 1])).toEqual([]);
});

test('a whole ring is divided evenly at first, and then keeps its edges', () => {
  const three = layoutFor(grid, WHOLE, 3, []);
  expect(edgesOf(three)).toEqual([0, 10, 21]);
  expect(edgesOf(layoutFor(grid, WHOLE, 4, three))).toEqual([0, 10, 15, 21]);
  const eight = layoutFor(grid, WHOLE, 8, grid.divide(2));
  expect(edgesOf(layoutFor(grid, WHOLE, 2, eight))).toEqual([0, 16]);
});

test('part of the ring has a shard for each run at least, and for each log partition at most', () => {
  const held = runsOf([0, 1, 2, 3, 8, 30, 31]);
  expect(layoutFor(grid, held, 1, WHOLE)).toEqual(held);
  expect(edgesOf(layoutFor(grid, held, 4, WHOLE))).toEqual([0, 2, 8, 30]);
  expect(layoutFor(grid, held, 20, WHOLE)).toHaveLength(7);
});
