import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import {
  CatalogFollower,
  Cluster,
  IngestActivity,
  LOG,
  LogHealth,
  METRICS,
  NodeDirectory,
  Replicas,
  RingRegistry,
  type Source,
  SourceRegistry,
  SourceWatch,
  TimedOutError,
  unlessAborted,
  withDeadline,
} from '@varve/cluster';
import type { Role } from '@varve/config';
import type { Log } from '@varve/log';
import type { Metrics, ObservedName, Observer } from '@varve/telemetry';
import { partitionsByCoverage } from './coverage';

/** Ingest comes last, since the sources' lag matters most when that is down. */
const SPEAKING_ROLES: readonly Role[] = ['admin', 'storage', 'query', 'ingest'];
/** Well within the time that a scrape waits. */
const LOG_PATIENCE_MILLIS = 1000;

@Injectable()
export class ClusterMetrics implements OnModuleInit {
  constructor(
    private readonly cluster: Cluster,
    private readonly sources: SourceRegistry,
    private readonly watch: SourceWatch,
    private readonly activity: IngestActivity,
    private readonly health: LogHealth,
    private readonly catalog: CatalogFollower,
    private readonly nodes: NodeDirectory,
    private readonly ring: RingRegistry,
    private readonly replicas: Replicas,
    @Inject(LOG) private readonly log: Log,
    @Inject(METRICS) private readonly metrics: Metrics,
  ) {}

  onModuleInit(): void {
    this.observeThisNode();
    this.observeRing();
    this.observeOnce('varve_log_retained_entries', async (report) => report(await this.retainedEntries()));
    this.observeSources('varve_source_lag_records', async (source) => (await this.watch.status(source)).lag);
    this.observeSources('varve_source_lag_seconds', (source) => this.watch.lagSeconds(source));
    this.observeSources('varve_source_failed', ({ id }) =>
      this.activity.obstacleOf(id)?.state === 'failed' ? 1 : 0,
    );
  }

  private observeThisNode(): void {
    const { metrics, ring } = this;
    metrics.observe('varve_log_up', (report) => report(this.health.outage === undefined ? 1 : 0));
    metrics.observe('varve_catalog_up', (report) => report(this.catalog.outage === undefined ? 1 : 0));
    metrics.observe('varve_ring_version', (report) => report(ring.current.version));
    metrics.observe('varve_ring_share', (report) => {
      const { memberId } = this.nodes.self;
      if (memberId !== null) report(ring.current.ownedBy(memberId).length / this.cluster.grid.size);
    });
  }

  private observeRing(): void {
    const { ring, replicas } = this;
    this.observeOnce('varve_ring_members', (report) => {
      const { current } = ring;
      for (const state of ['normal', 'joining', 'leaving']) {
        const ids = current.members.map(({ id }) => id).filter((id) => current.stateOf(id) === state);
        const upCount = replicas.among(ids).length;
        report(upCount, { state, status: 'up' });
        report(ids.length - upCount, { state, status: 'down' });
      }
    });
    this.observeOnce('varve_ring_member_serving', (report) => {
      const { current } = ring;
      for (const { id } of current.ring?.members ?? []) {
        const replica = replicas.of(id);
        const serves = replica && current.ownedBy(id).every((partition) => replica.serves(partition));
        report(serves ? 1 : 0, { member: current.nameOf(id) });
      }
    });
    this.observeOnce('varve_ring_log_partitions', (report) => {
      const counts = partitionsByCoverage(ring.current, (id) => replicas.of(id));
      for (const [serving, count] of Object.entries(counts)) report(count, { serving });
    });
  }

  private observeSources(
    name: Extract<ObservedName, `varve_source_${string}`>,
    measure: (source: Source) => number | Promise<number>,
  ): void {
    this.observeOnce(name, async (report) => {
      await Promise.all(
        this.sources.all().map(async (source) => report(await measure(source), { source: source.name })),
      );
    });
  }

  /** One node reports what is the whole cluster's, so that a sum counts it once. Whichever is left takes over. */
  private observeOnce<Name extends ObservedName>(name: Name, observer: Observer<Name>): void {
    const { nodes } = this;
    this.metrics.observe(name, async (report) => {
      const role = SPEAKING_ROLES.find(
        (candidate) => nodes.has(candidate) || nodes.upWith(candidate).length > 0,
      )!;
      if (nodes.isFirstWith(role)) await observer(report);
    });
  }

  /** NaN, which a scrape leaves out, while the log cannot say. `varve_log_up` tells of that. */
  private async retainedEntries(): Promise<number> {
    if (this.health.outage !== undefined) return NaN;
    const tooSlow = (): Error => new TimedOutError('The log is slow to answer');
    const bounds = await withDeadline(LOG_PATIENCE_MILLIS, tooSlow, (signal) =>
      unlessAborted(this.log.bounds(this.cluster.mutationTopic), signal),
    ).catch(() => undefined);
    return bounds?.reduce((sum, { start, end }) => sum + end - start, 0) ?? NaN;
  }
}
