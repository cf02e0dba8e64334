import { SplitPoints } from '@varve/ring';
import type { CompactionOptions } from '@varve/schema';
import { Slice } from '@varve/types';
import { tokenBound } from '../key/key-span';
import type { ShardIdentity } from '../shard/file-set';

const MAX_DOUBLINGS = 20;
/** With files of 1 GiB, enough for a table of 64 TiB. */
const MAX_PIECES = 2 ** 16;
/** Smaller files cost more to open, sync and copy one by one than it does to copy a little too much. */
const MIN_RING_PIECE_BYTES = 32 * 1024;

/** Into how many pieces Cassandra's unified strategy cuts the ring, for data that would be this large all round it. */
export function pieceCountFor(ringBytes: number, options: CompactionOptions): number {
  const { minSSTableBytes: least, targetSSTableBytes: target, baseShardCount: base, growth } = options;
  if (ringBytes < least) return 1;
  if (ringBytes < least * base) return Math.min(2 ** Math.floor(Math.log2(ringBytes / least)), base & -base);
  if (ringBytes < target * base || growth === 1) return base;
  return (
    base * 2 ** Math.min(Math.round((1 - growth) * Math.log2(ringBytes / (target * base))), MAX_DOUBLINGS)
  );
}

/** Decides where a shard's flushes and compactions begin a new file. */
export class OutputCuts {
  /** Lines of the grid that only a tiny file may cross, since the replicas on each side differ or soon may. */
  ringCuts: readonly number[] = [];
  private readonly points: SplitPoints;

  constructor(private readonly identity: ShardIdentity) {
    const { grid, run, edges = [] } = identity;
    this.points = new SplitPoints(grid, [...new Set([...edges, run.first, run.end % grid.size])]);
  }

  /** Ascending bounds. `density` is the size that the data would have if it covered the shard, of which a flush knows only the average. */
  forDensity(density: number, options: CompactionOptions, ownDensity = density): Slice[] {
    const { grid, run } = this.identity;
    const pieceCount = pieceCountFor((density * grid.size) / (run.end - run.first), options);
    const [start, end] = [grid.firstToken(run.first), grid.firstToken(run.end)];
    const inside = this.ringCuts.filter((partition) => partition > run.first && partition < run.end);
    const ringCuts = ownDensity >= (inside.length + 1) * MIN_RING_PIECE_BYTES ? inside : [];
    const points = new Set([
      ...this.points.forPieces(Math.min(pieceCount, MAX_PIECES)),
      ...ringCuts.map((partition) => grid.firstToken(partition)),
    ]);
    return [...points]
      .filter((token) => token > start && token < end)
      .sort((left, right) => (left < right ? -1 : 1))
      .map((token) => Slice.of(tokenBound(token)));
  }
}
