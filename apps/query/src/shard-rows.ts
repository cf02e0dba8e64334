import { type Freshness, logPartitionOf, type ReplicaReads } from '@varve/cluster';
import type { ReadPage, ReadRequest, RowSource } from '@varve/engine';
import type { Offsets } from '@varve/log';
import type { Grid } from '@varve/ring';
import { quorumOf } from './consistency';
import { type Execution, inSpan } from './execution';

/** The stored rows, for one page of one statement, at its consistency level. */
export class ShardRows implements RowSource {
  private freshness: Freshness;

  constructor(
    private readonly reads: ReplicaReads,
    private readonly grid: Grid,
    private readonly execution: Execution,
    floor?: Offsets,
  ) {
    this.freshness = { quorum: quorumOf(execution.options.consistency), floor };
  }

  read(request: ReadRequest): Promise<ReadPage> {
    const { span, options } = this.execution;
    options.signal.throwIfAborted();
    const child = span.child('shard read');
    const reading = this.reads.read(request, this.freshness);
    if (!child.isSampled) return reading;
    const described = reading.then((page) => {
      child.set({
        'varve.shard': page.shardId,
        'varve.rows': page.rowCount,
        'varve.tombstones': page.tombstoneCount,
      });
      return page;
    });
    return inSpan(child, described);
  }

  logOffsetAt(key: Uint8Array): number {
    return this.reads.offsetOf(logPartitionOf(key, this.grid));
  }

  resumeAt(key: Uint8Array, logOffset: number): void {
    // Any other floor is the log's end, which is no lower.
    if (logOffset > 0 && !this.freshness.floor)
      this.freshness = { ...this.freshness, floor: new Map([[logPartitionOf(key, this.grid), logOffset]]) };
  }
}
