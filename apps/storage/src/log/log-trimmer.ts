import { Inject, Injectable } from '@nestjs/common';
import { type Catalog, CatalogError, type LogHold } from '@varve/catalog';
import { CATALOG, Cluster, Lifetime, LOG, LOGGER, Replicas, RingRegistry, SETTINGS } from '@varve/cluster';
import type { Settings } from '@varve/config';
import type { Log } from '@varve/log';
import { BackupLedger } from '@varve/operations';
import type { Logger } from '@varve/telemetry';
import { MemberFile } from '../shards/member-file';
import { repeat } from '../repeat';
import { ShardSet } from '../shards/shard-set';
import { neededFrom } from './trim-offsets';

const INTERVAL_MILLIS = 5000;

/** Says how far this node's checkpoints are, and trims its log partitions behind what any member or backup needs. */
@Injectable()
export class LogTrimmer {
  private readonly trimmed = new Map<number, number>();
  /** By member: when it was last up. */
  private readonly seenMillis = new Map<string, number>();
  /** Nobody is blamed for a time in which this node was down too, or could not reach the catalog. */
  private watchingSinceMillis = Date.now();

  constructor(
    private readonly shards: ShardSet,
    private readonly member: MemberFile,
    private readonly ledger: BackupLedger,
    private readonly ring: RingRegistry,
    private readonly replicas: Replicas,
    private readonly cluster: Cluster,
    private readonly lifetime: Lifetime,
    @Inject(CATALOG) private readonly catalog: Catalog,
    @Inject(LOG) private readonly log: Log,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Until the node stops. */
  run(): Promise<void> {
    const intervalMillis = Math.min(INTERVAL_MILLIS, this.settings['cluster.max_absence'] / 4);
    const trim = (): Promise<void> =>
      this.trim().catch((error: unknown) => {
        if (error instanceof CatalogError) this.watchingSinceMillis = Date.now();
        throw error;
      });
    return repeat('Trimming the mutation log', intervalMillis, trim, this.lifetime, this.logger);
  }

  private async trim(): Promise<void> {
    const { shards, catalog, ring, ledger } = this;
    const checkpoints = await shards.holdLog();
    // In this order: a member is on the ring before it holds the log, and a backup is on record before its hold ends.
    const holds = await catalog.logHolds.list();
    await ring.refresh();
    await ledger.load();

    const hasExpired = this.expiry();
    const offsets = new Map<number, number>();
    // Only what it owns: its copy of another's range counts for nothing if the change is cancelled.
    for (const partition of ring.current.ownedBy(this.member.state.memberId)) {
      const offset = Math.min(
        checkpoints.get(partition) ?? 0,
        ledger.heldOffset(partition),
        neededFrom(partition, ring.current, holds, hasExpired),
      );
      if (shards.holding(partition)?.isServing && offset > (this.trimmed.get(partition) ?? 0))
        offsets.set(partition, offset);
    }
    if (offsets.size > 0) await this.log.trim(this.cluster.mutationTopic, offsets);
    for (const [partition, offset] of offsets) this.trimmed.set(partition, offset);
    for (const hold of holds)
      if (hasExpired(hold) && !ring.current.stateOf(hold.memberId))
        await catalog.logHolds.remove(hold.memberId);
  }

  /** A member that this node can reach is not absent, however long ago it last wrote to the catalog. */
  private expiry(): (hold: LogHold) => boolean {
    const nowMillis = Date.now();
    for (const { memberId } of this.replicas.up) this.seenMillis.set(memberId, nowMillis);
    return ({ memberId, timeMillis }) =>
      nowMillis - Math.max(timeMillis, this.seenMillis.get(memberId) ?? 0, this.watchingSinceMillis) >
      this.settings['cluster.max_absence'];
  }
}
