import type { Grid } from './grid';
import { futureEdges } from './shard-layout';
import { MIN_TOKEN } from './token';

const RING_WIDTH = 2n ** 64n;

/** For each point that would cut the ring evenly, the nearest token: the left one on a tie, and none twice. */
export function nearestTokens(sortedTokens: readonly bigint[], pieceCount: number): bigint[] {
  const chosen: bigint[] = [];
  let index = 0;
  for (let piece = 1; piece < pieceCount; piece++, index++) {
    const even = MIN_TOKEN + (RING_WIDTH * BigInt(piece)) / BigInt(pieceCount);
    // Enough must be left for the points to come.
    const lastIndex = sortedTokens.length - (pieceCount - piece);
    while (index < lastIndex && sortedTokens[index + 1] - even < even - sortedTokens[index]) index++;
    chosen.push(sortedTokens[index]);
  }
  return chosen;
}

/**
 * Where to cut files so that a change in the shards moves them whole: at today's edges, then at those that more
 * shards would have, and once the grid is used up at the halves, quarters and so on of its ranges. More pieces
 * only ever add points to today's.
 */
export class SplitPoints {
  private readonly byCount = new Map<number, readonly bigint[]>();
  private future: number[] | undefined = undefined;

  constructor(
    private readonly grid: Grid,
    private readonly edges: readonly number[],
  ) {}

  /** One fewer than the pieces, ascending. Each is the first token of a piece. */
  forPieces(pieceCount: number): readonly bigint[] {
    if (!this.byCount.has(pieceCount)) {
      const candidates = this.candidates(pieceCount - 1).sort((left, right) => (left < right ? -1 : 1));
      this.byCount.set(pieceCount, nearestTokens(candidates, pieceCount));
    }
    return this.byCount.get(pieceCount)!;
  }

  private candidates(leastCount: number): bigint[] {
    const { grid } = this;
    const tokensOf = (edges: readonly number[]): bigint[] =>
      edges.filter((edge) => edge > 0).map((edge) => grid.firstToken(edge));
    const points = tokensOf(this.edges);
    if (points.length >= leastCount) return points;

    this.future ??= futureEdges(grid, this.edges);
    points.push(...tokensOf(this.future).slice(0, leastCount - points.length));
    for (let width = RING_WIDTH / BigInt(grid.size); points.length < leastCount; width /= 2n) {
      for (let at = width / 2n; at < RING_WIDTH && points.length < leastCount; at += width)
        points.push(MIN_TOKEN + at);
    }
    return points;
  }
}
