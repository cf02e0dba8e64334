import { type Grid, lengthOf, type PartitionRun } from './grid';

// How one node divides the log partitions that it holds among its shards. An edge is the first log partition of one.

/** Every edge still to come as the shards of a whole ring grow in number. Each halves the widest, the lowest of equals first. */
export function futureEdges(grid: Grid, edges: readonly number[]): number[] {
  const runs = runsBetween(grid, edges);
  const future: number[] = [];
  for (let edge; (edge = halveWidest(runs)) !== undefined;) future.push(edge);
  return future;
}

/**
 * That many shards for the held runs, as far as the runs allow. A whole ring keeps the edges that it has where it can, so that
 * most shards are left alone.
 */
export function layoutFor(
  grid: Grid,
  held: readonly PartitionRun[],
  count: number,
  before: readonly PartitionRun[],
): PartitionRun[] {
  const isWhole = (runs: readonly PartitionRun[]): boolean =>
    runs.reduce((sum, run) => sum + lengthOf(run), 0) === grid.size;
  if (isWhole(held) && !isWhole(before)) return grid.divide(count);
  const runs = [...(isWhole(held) ? before : held)];
  while (runs.length < count && halveWidest(runs) !== undefined);
  while (runs.length > count && isWhole(held)) joinNarrowest(runs);
  return runs;
}

function runsBetween(grid: Grid, edges: readonly number[]): PartitionRun[] {
  const firsts = [...new Set([0, ...edges])].sort((left, right) => left - right);
  return firsts.map((first, at) => ({ first, end: firsts.at(at + 1) ?? grid.size }));
}

/** Returns the new edge, or undefined if no run can be divided. */
function halveWidest(runs: PartitionRun[]): number | undefined {
  const widest = runs.reduce((best, run) => (lengthOf(run) > lengthOf(best) ? run : best), {
    first: 0,
    end: 1,
  });
  if (lengthOf(widest) === 1) return undefined;
  const edge = widest.first + (lengthOf(widest) >> 1);
  runs.splice(runs.indexOf(widest), 1, { first: widest.first, end: edge }, { first: edge, end: widest.end });
  return edge;
}

/** Of equals, the finest cut goes, which undoes a halving. */
function joinNarrowest(runs: PartitionRun[]): void {
  const joinedAt = (at: number): PartitionRun => ({ first: runs[at - 1].first, end: runs[at].end });
  const fineness = (at: number): number => runs[at].first & -runs[at].first;
  const [at] = [...runs.keys()]
    .slice(1)
    .sort(
      (left, right) =>
        lengthOf(joinedAt(left)) - lengthOf(joinedAt(right)) || fineness(left) - fineness(right),
    );
  runs.splice(at - 1, 2, joinedAt(at));
}
