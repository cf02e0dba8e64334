import { join } from 'node:path';
import { unlessAborted } from '@varve/cluster';
import type { Digest, Manifest, Standing } from '@varve/engine';
import type { Offsets } from '@varve/log';
import { runsOf } from '@varve/ring';
import { Thread } from '@varve/threads';
import type { OperationContext } from '../context';
import type { PartKind, PartTask } from '../parts/part-kind';
import { onEachShard } from '../tables/each-shard';
import { THREAD_NAME } from '../workbench/busy-watch';
import type { CopyOrder, DigestHost } from './digest-host';

const LIMITS = { waitMillis: 100, partitionBytes: 2 ** 20, totalBytes: 4 * 2 ** 20 };

/** A replica's part in a comparison. It takes one call at a time, and has one copy open. */
export class Digests {
  private manifest!: Manifest;
  private hasCopy = false;

  constructor(
    private readonly folder: string,
    private readonly thread: Thread<DigestHost>,
    private readonly task: PartTask,
    private readonly context: OperationContext,
  ) {}

  /** Of those of the log partitions that it serves. The snapshot has all that the log had at the call. */
  async snapshot(partitions: readonly number[]): Promise<Standing[]> {
    const { id, signal } = this.task;
    const { shards, holds, replicas } = this.context;
    await shards.appliedAll(signal);
    await onEachShard(shards, (shardId) => shards.flush(shardId));
    const served = partitions.filter((partition) => replicas.own?.serves(partition));
    if (served.length === 0) return [];
    // Where the snapshot begins is not known until it has been taken.
    await holds.holdAll(id, served);
    this.manifest = await shards.snapshot(this.folder, runsOf(served));
    const standings = this.manifest.partitions.map(({ partition, nextOffset, clockMicros }) => ({
      partition,
      nextOffset,
      clockMicros,
    }));
    await holds.hold(id, new Map(standings.map(({ partition, nextOffset }) => [partition, nextOffset])));
    return standings;
  }

  /** Makes a copy of one run of the snapshot, and applies the log to it up to exactly those offsets. */
  async roll(order: CopyOrder, ends: Offsets): Promise<void> {
    const { signal } = this.task;
    const { log, health, cluster } = this.context;
    if (this.hasCopy) await this.call('close', []);
    await this.call('open', [this.manifest, this.folder, order]);
    this.hasCopy = true;
    const fetcher = log.openFetcher(cluster.mutationTopic);
    try {
      for (;;) {
        const from = await this.call('behind', [ends]);
        if (from.size === 0) return;
        const batches = await health.persist(() => fetcher.fetch(from, LIMITS), signal);
        await this.call(
          'apply',
          [batches, ends],
          batches.map(({ bytes }) => bytes.buffer),
        );
      }
    } finally {
      await fetcher.close();
    }
  }

  /** For each table, of a log partition of the last copy. */
  digest(tableIds: readonly number[], partition: number, nowSeconds: number): Promise<Digest[]> {
    return this.call('digest', [tableIds, partition, nowSeconds]);
  }

  private readonly call: Thread<DigestHost>['call'] = (method, args, moved) =>
    unlessAborted(this.thread.call(method, args, moved), this.task.signal);
}

export const digestPart: PartKind<undefined, Digests> = {
  kind: 'digest',
  open: (_order, task, context, use) =>
    context.folders.withScratch(task.id, (folder) => {
      // A crash rejects the calls, and so fails only this part.
      const thread = new Thread<DigestHost>(join(__dirname, 'main.js'), THREAD_NAME, () => undefined);
      return use(new Digests(folder, thread, task, context)).finally(() => thread.stop());
    }),
};
