import { Injectable } from '@nestjs/common';
import { CatalogError } from '@varve/catalog';
import { Cluster, LogHealth, MutationLog, unlessAborted } from '@varve/cluster';
import { type Fetched, LogUnavailableError, OffsetOutOfRangeError, UnknownTopicError } from '@varve/log';
import { BatchTransport } from '@varve/log/nest';
import { BatchFinisher } from './batch-finisher';
import { MUTATION_BATCHES } from './mutation-log.controller';
import type { ShardHandle } from '../shards/shard-handle';
import { ShardSet } from '../shards/shard-set';

const LIMITS = { waitMillis: 1000, partitionBytes: 512 * 1024, totalBytes: 4 * 2 ** 20 };
const MAX_ROUNDS = 3;
const SHORT_ROUND_MILLIS = 1000;

/** The log no longer has, or never had, the entry that a shard needs next. */
export class LogGapError extends Error {}

/** Feeds a shard its partitions of the mutation log. It outlasts any outage, and never steps over an offset. */
@Injectable()
export class LogFollower {
  constructor(
    private readonly transport: BatchTransport,
    private readonly shards: ShardSet,
    private readonly cluster: Cluster,
    private readonly mutationLog: MutationLog,
    private readonly health: LogHealth,
    private readonly batchFinisher: BatchFinisher,
  ) {}

  /** Until the shard closes. */
  async follow(shard: ShardHandle): Promise<void> {
    const { signal } = shard.ending;
    try {
      await Promise.all([this.feed(shard, signal), this.catchUp(shard, signal)]);
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }

  /** The log moves on during a long replay, so there may be more rounds. */
  private async catchUp(shard: ShardHandle, signal: AbortSignal): Promise<void> {
    if (shard.isServing) return;
    await unlessAborted(this.batchFinisher.finishEarlier(), signal);
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const ends = await this.mutationLog.ends(signal);
      const startedMillis = performance.now();
      await this.shards.advanced.until(() => shard.entriesShortOf(ends) === 0, signal);
      if (performance.now() - startedMillis < SHORT_ROUND_MILLIS) break;
    }
    shard.isServing = true;
    this.shards.changed.ring();
  }

  private async feed(shard: ShardHandle, signal: AbortSignal): Promise<void> {
    await unlessAborted(this.mutationLog.connected(), signal);
    await this.shards.advance(shard, shard.checkpoint!);
    await this.transport.consume({
      pattern: MUTATION_BATCHES,
      context: shard,
      topic: this.cluster.mutationTopic,
      from: shard.applied,
      limits: LIMITS,
      persist: (fetch) => this.health.persist(() => this.explainFailure(fetch, shard), signal),
      signal,
    });
  }

  private async explainFailure(fetch: () => Promise<Fetched[]>, shard: ShardHandle): Promise<Fetched[]> {
    try {
      return await fetch();
    } catch (error) {
      if (error instanceof OffsetOutOfRangeError) {
        // In a topic that has been recreated, the offset would be out of range on every replica.
        await this.mutationLog.verifyTopic().catch((cause: unknown) => {
          if (!(cause instanceof CatalogError)) throw cause;
        });
        const advice = 'The data folder is older than the log, or the log has lost entries.';
        throw new LogGapError(
          `Shard ${shard.id} cannot go on from its checkpoint. ${error.message}. ${advice}`,
          {
            cause: error,
          },
        );
      }
      if (!(error instanceof UnknownTopicError)) throw error;
      // A broker that is starting may not know the topic yet.
      await this.mutationLog.verifyTopic();
      throw new LogUnavailableError(error.message);
    }
  }
}
