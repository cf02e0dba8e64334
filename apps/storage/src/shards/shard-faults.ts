import { Inject, Injectable } from '@nestjs/common';
import { Bell, LOGGER, METRICS } from '@varve/cluster';
import type { RebuildOrder } from '@varve/operations';
import { describeRuns, overlaps, type PartitionRun, partitionsOf } from '@varve/ring';
import type { Logger, Metrics } from '@varve/telemetry';
import { TrimmedPastError } from '../log/log-follower';
import { ShardSet } from './shard-set';

export interface Fault {
  readonly run: PartitionRun;
  readonly cause: Exclude<RebuildOrder['cause'], 'requested'>;
  /** It cannot go on, and stays closed. Otherwise it serves what it can. */
  readonly isBroken: boolean;
}

/** An operation's wish to have log partitions copied anew. */
export interface Wish extends RebuildOrder {
  readonly partitions: Set<number>;
  /** Set if it never can be met. */
  failure?: Error;
}

/** Which of the stored shards must be replaced, and which of those an operation has asked for. */
@Injectable()
export class ShardFaults {
  faults: readonly Fault[] = [];
  readonly wishes = new Set<Wish>();
  readonly changed = new Bell();
  /** When a wish last could not be met. */
  refusedMillis = -Infinity;

  constructor(
    private readonly shards: ShardSet,
    @Inject(LOGGER) private readonly logger: Logger,
    @Inject(METRICS) private readonly metrics: Metrics,
  ) {
    for (const cause of ['damaged', 'behind', 'requested'])
      metrics.counter('varve_shard_rebuilds').add(0, { cause });
  }

  isBroken(run: PartitionRun): boolean {
    return this.faults.some((fault) => fault.isBroken && overlaps(fault.run, run));
  }

  /** The latest. */
  wishFor(run: PartitionRun): Wish | undefined {
    return [...this.wishes].findLast(
      ({ partitions, failure }) =>
        !failure && partitionsOf(run).some((partition) => partitions.has(partition)),
    );
  }

  /** Says whether a copy from another replica would mend it, in which case it is now on record. */
  report(run: PartitionRun, error: Error, { isBroken }: Pick<Fault, 'isBroken'>): boolean {
    const cause =
      error instanceof TrimmedPastError ? 'behind' : error.name === 'CorruptionError' ? 'damaged' : undefined;
    if (!cause || !this.shards.hasReplicas(run)) return false;
    if (this.faults.some((fault) => overlaps(fault.run, run) && (fault.isBroken || !isBroken))) return true;
    this.logger.warn(
      `The shard of log partitions ${describeRuns([run])} will be copied anew from a replica. ${error.message}`,
    );
    this.faults = [...this.faults, { run, cause, isBroken }];
    this.changed.ring();
    return true;
  }

  /** The stored shard has been given up. */
  forget(run: PartitionRun): void {
    const cause = this.faults.find((fault) => overlaps(fault.run, run))?.cause ?? this.wishFor(run)?.cause;
    if (cause) this.metrics.counter('varve_shard_rebuilds').add(1, { cause });
    this.faults = this.faults.filter((fault) => !overlaps(fault.run, run));
  }

  /** Its successors are open. */
  granted(run: PartitionRun): void {
    for (const { partitions } of this.wishes)
      for (const partition of partitionsOf(run)) partitions.delete(partition);
    this.changed.ring();
  }

  refuse(wish: Wish, reason: Error): void {
    wish.failure = reason;
    this.refusedMillis = performance.now();
    this.changed.ring();
  }

  async wish(partitions: readonly number[], order: RebuildOrder, signal: AbortSignal): Promise<void> {
    const wish: Wish = { ...order, partitions: new Set(partitions) };
    this.wishes.add(wish);
    this.changed.ring();
    try {
      await this.changed.until(() => wish.partitions.size === 0 || wish.failure !== undefined, signal);
      if (wish.failure) throw wish.failure;
    } finally {
      this.wishes.delete(wish);
      this.changed.ring();
    }
  }
}
