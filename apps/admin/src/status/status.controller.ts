import { Controller, Get, Inject } from '@nestjs/common';
import { CLUSTER } from '@varve/auth';
import { CatalogFollower, Cluster, LOG, LogHealth, type ShardStatus, VERSION } from '@varve/cluster';
import { Needs } from '@varve/http';
import type { Log } from '@varve/log';
import { type SourceView, SourceViews } from '../sources/source-views';
import type { RingView } from './ring-view';
import { type StorageCondition, StorageSurvey } from './storage-survey';

interface ShardView extends Pick<
  ShardStatus,
  | 'id'
  | 'first'
  | 'end'
  | 'state'
  | 'lag'
  | 'memtableBytes'
  | 'sstables'
  | 'sstableBytes'
  | 'flushes'
  | 'compactions'
  | 'pendingCompactions'
> {
  /** Its member's id. */
  readonly node: string;
  readonly message: string | undefined;
  readonly rows: number;
}

interface Reachability {
  readonly state: 'up' | 'down';
  readonly message: string | undefined;
}

interface StatusView {
  readonly version: string;
  readonly cluster: string;
  readonly log: Reachability & { readonly kind: Log['kind'] };
  readonly catalog: Reachability;
  readonly storage: StorageCondition & {
    readonly pendingCompactions: number;
    readonly shards: readonly ShardView[];
  };
  readonly ring: RingView;
  readonly sources: readonly SourceView[];
}

@Controller()
export class StatusController {
  constructor(
    private readonly cluster: Cluster,
    private readonly survey: StorageSurvey,
    private readonly sources: SourceViews,
    private readonly health: LogHealth,
    private readonly catalog: CatalogFollower,
    @Inject(LOG) private readonly log: Log,
    @Inject(VERSION) private readonly version: string,
  ) {}

  @Get('version')
  @Needs('login')
  showVersion(): { version: string } {
    return { version: this.version };
  }

  @Get('status')
  @Needs('DESCRIBE', CLUSTER)
  async status(): Promise<StatusView> {
    const [{ condition, ring, shards }, sources] = await Promise.all([
      this.survey.take(),
      this.sources.all(),
    ]);
    const pendingCompactions = shards.reduce((sum, shard) => sum + shard.pendingCompactions, 0);
    return {
      version: this.version,
      cluster: this.cluster.name,
      log: { kind: this.log.kind, ...reachabilityOf(this.health) },
      catalog: reachabilityOf(this.catalog),
      storage: { ...condition, pendingCompactions, shards: shards.map(shardView) },
      ring,
      sources,
    };
  }
}

function reachabilityOf({ outage }: { readonly outage: string | undefined }): Reachability {
  return { state: outage === undefined ? 'up' : 'down', message: outage };
}

function shardView(shard: ShardStatus): ShardView {
  const { id, state, trouble: message, lag, mutations: rows, memtableBytes, sstables, sstableBytes } = shard;
  const { memberId: node, first, end, flushes, compactions, pendingCompactions } = shard;
  return {
    node,
    id,
    first,
    end,
    state,
    message,
    lag,
    rows,
    memtableBytes,
    sstables,
    sstableBytes,
    flushes,
    compactions,
    pendingCompactions,
  };
}
