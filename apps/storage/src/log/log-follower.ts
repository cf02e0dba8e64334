import { Inject, Injectable } from '@nestjs/common';
import { CatalogError } from '@varve/catalog';
import { Cluster, LOG, LogHealth, MutationLog, unlessAborted } from '@varve/cluster';
import {
  type Fetched,
  type Log,
  LogUnavailableError,
  OffsetOutOfRangeError,
  UnknownTopicError,
} from '@varve/log';
import { BatchTransport } from '@varve/log/nest';
import { BatchFinisher } from './batch-finisher';
import { MUTATION_BATCHES } from './mutation-log.controller';
import type { ShardHandle } from '../shards/shard-handle';
import { ShardSet } from '../shards/shard-set';

const LIMITS = { waitMillis: 1000, partitionBytes: 512 * 1024, totalBytes: 4 * 2 ** 20 };
const MAX_ROUNDS = 3;
const SHORT_ROUND_MILLIS = 1000;

/** The log no longer has the entry that a shard needs next. */
export class TrimmedPastError extends Error {}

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
    @Inject(LOG) private readonly log: Log,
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
      if (error instanceof OffsetOutOfRangeError) throw await this.explainGap(error, shard);
      if (!(error instanceof UnknownTopicError)) throw error;
      // A broker that is starting may not know the topic yet.
      await this.mutationLog.verifyTopic();
      throw new LogUnavailableError(error.message);
    }
  }

  private async explainGap(cause: OffsetOutOfRangeError, shard: ShardHandle): Promise<Error> {
    await this.mutationLog.verifyTopic().catch((error: unknown) => {
      if (!(error instanceof CatalogError)) throw error;
    });
    const { start } = (await this.log.bounds(cause.topic))[cause.partition];
    const lead = `Shard ${shard.id} cannot go on from its checkpoint. ${cause.message}.`;
    if (cause.offset < start)
      return new TrimmedPastError(`${lead} The data folder is older than the log.`, { cause });
    // A copy from a replica that was further behind would hide that writes are gone.
    return new Error(`${lead} The log has lost entries that were applied.`, { cause });
  }
}
