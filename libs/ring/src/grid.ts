import { MIN_TOKEN } from './token';

export const MAX_GRID_SIZE = 1024;

/** The log partitions from `first` up to but not including `end`: what one shard holds. */
export interface PartitionRun {
  readonly first: number;
  readonly end: number;
}

/** The token space in equal ranges, one per partition of the mutation log. Fixed for a cluster's life. */
export class Grid {
  constructor(readonly size: number) {
    if (!Number.isInteger(Math.log2(size)) || size < 1 || size > MAX_GRID_SIZE) {
      throw new RangeError(`A grid's size is a power of two from 1 to ${MAX_GRID_SIZE}, not ${size}`);
    }
  }

  /** The log partition of the token that begins at `at`, in its key form. */
  partitionAt(view: DataView, at: number): number {
    return (view.getUint16(at) * this.size) >>> 16;
  }

  /** For `size`, one more than the greatest token. */
  firstToken(partition: number): bigint {
    return MIN_TOKEN + (2n ** 64n / BigInt(this.size)) * BigInt(partition);
  }

  /** Runs whose lengths differ by at most one. */
  divide(count: number): PartitionRun[] {
    if (count > this.size) throw new RangeError(`${this.size} log partitions cannot make ${count} shards`);
    const cut = (index: number): number => Math.floor((index * this.size) / count);
    return Array.from({ length: count }, (_, index) => ({ first: cut(index), end: cut(index + 1) }));
  }
}

export function partitionsOf(run: PartitionRun): number[] {
  return Array.from({ length: run.end - run.first }, (_, index) => run.first + index);
}

export function lengthOf({ first, end }: PartitionRun): number {
  return end - first;
}

export function overlaps(left: PartitionRun, right: PartitionRun): boolean {
  return left.first < right.end && right.first < left.end;
}

/** The fewest runs that hold these log partitions, which are ascending. */
export function runsOf(partitions: readonly number[]): PartitionRun[] {
  const runs: { first: number; end: number }[] = [];
  for (const partition of partitions) {
    if (runs.at(-1)?.end === partition) runs[runs.length - 1].end++;
    else runs.push({ first: partition, end: partition + 1 });
  }
  return runs;
}

/** For messages: "0–7, 12". */
export function describeRuns(runs: readonly PartitionRun[]): string {
  return runs.map(({ first, end }) => (end - first > 1 ? `${first}–${end - 1}` : first)).join(', ');
}
