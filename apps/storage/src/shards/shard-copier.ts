import { Inject, Injectable } from '@nestjs/common';
import type { Catalog } from '@varve/catalog';
import {
  CATALOG,
  Cluster,
  Lifetime,
  LOG,
  METRICS,
  MutationLog,
  Replicas,
  RingRegistry,
  SETTINGS,
  unlessAborted,
} from '@varve/cluster';
import type { Settings } from '@varve/config';
import type { Manifest } from '@varve/engine';
import type { Log } from '@varve/log';
import {
  BackupLedger,
  type CopyContext,
  copyRun,
  LogHolds,
  refuseLaterRestore,
  type SourceName,
  WorkFolders,
} from '@varve/operations';
import { lengthOf, type PartitionRun, partitionsOf } from '@varve/ring';
import type { Metrics } from '@varve/telemetry';
import { MemberFile } from './member-file';
import { ShardSet } from './shard-set';

const HOLDER = 'copy';
const WATCH_MILLIS = 100;

/** Copies the files of the runs that this node lacks, and knows how far it has got. */
@Injectable()
export class ShardCopier {
  private readonly context: CopyContext;
  /** In log partitions, since the node last lacked nothing. */
  private doneCount = 0;
  private underWayCount = 0;

  constructor(
    private readonly shards: ShardSet,
    private readonly holds: LogHolds,
    private readonly mutationLog: MutationLog,
    private readonly lifetime: Lifetime,
    cluster: Cluster,
    ring: RingRegistry,
    replicas: Replicas,
    { state: { memberId } }: MemberFile,
    folders: WorkFolders,
    ledger: BackupLedger,
    @Inject(CATALOG) catalog: Catalog,
    @Inject(LOG) log: Log,
    @Inject(SETTINGS) settings: Settings,
    @Inject(METRICS) metrics: Metrics,
  ) {
    this.context = {
      settings,
      metrics,
      cluster,
      catalog: catalog as CopyContext['catalog'],
      log,
      ring,
      replicas,
      memberId,
      folders,
      ledger,
    };
    for (const from of ['replica', 'backup']) metrics.counter('varve_shard_copied_bytes').add(0, { from });
  }

  /** While so many log partitions are still lacking. */
  shareDone(lackingCount: number): number {
    return (this.doneCount + this.underWayCount) / (this.doneCount + lackingCount);
  }

  /** It gives up as soon as `isWanted` no longer holds. The log is kept for the run until `install` has opened its shards. */
  async copy(
    run: PartitionRun,
    sources: readonly SourceName[],
    { isWanted, install }: { isWanted: () => boolean; install: (pieces: Manifest[]) => Promise<void> },
  ): Promise<void> {
    const ending = new AbortController();
    const { signal } = ending;
    const watch = setInterval(() => {
      if (this.lifetime.stopping.aborted || !isWanted())
        ending.abort(new Error('The copy is no longer wanted'));
    }, WATCH_MILLIS);
    try {
      await unlessAborted(this.mutationLog.connected(), signal);
      await this.holds.holdAll(HOLDER, partitionsOf(run));
      const pieces = await copyRun(
        run,
        { sources, signal, onProgress: (count) => (this.underWayCount = count) },
        this.context,
      );
      signal.throwIfAborted();
      await install(pieces);
      this.doneCount += lengthOf(run);
      // The new shards may be further back than the old ones were.
      await this.shards.holdLog();
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      clearInterval(watch);
      this.underWayCount = 0;
      this.holds.release(HOLDER);
    }
  }

  /** Once the shards that they replace are closed, and so can pass no restore that this does not see. */
  async refuseIfOvertaken(pieces: readonly Manifest[]): Promise<void> {
    for (const piece of pieces) await refuseLaterRestore(piece, 'the copy was taken', this.context.catalog);
  }

  reset(): void {
    this.doneCount = 0;
  }
}
