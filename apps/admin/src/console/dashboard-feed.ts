import { Inject, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { Bell, ClusterScrape, Lifetime, LOGGER, NodeDirectory, rest } from '@varve/cluster';
import type { Logger } from '@varve/telemetry';
import type { DashboardSummary, DashboardView } from './dashboard-views';
import { InstanceNames } from './instance-names';
import type { LiveDashboards } from './live-dashboards';

const WATCHED_INTERVAL_MILLIS = 2000;
const IDLE_INTERVAL_MILLIS = 10_000;

/** Scrapes the cluster for the console's charts: often while someone looks at them, and otherwise seldom. */
@Injectable()
export class DashboardFeed implements OnApplicationBootstrap {
  private loading: Promise<LiveDashboards> | undefined = undefined;
  private readonly asked = new Bell();
  private readonly names = new InstanceNames((id) => this.memberAddressOf(id));

  constructor(
    private readonly scrape: ClusterScrape,
    private readonly nodes: NodeDirectory,
    private readonly lifetime: Lifetime,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  onApplicationBootstrap(): void {
    void this.keepScraping(this.lifetime.stopping);
  }

  async list(): Promise<DashboardSummary[]> {
    return (await this.load()).list();
  }

  async view(name: string, afterMillis: number): Promise<DashboardView | undefined> {
    this.asked.ring();
    return (await this.load()).view(name, afterMillis);
  }

  /** The parser and the definitions are kept out of the node's start. */
  private load(): Promise<LiveDashboards> {
    return (this.loading ??= import('./live-dashboards.js').then((module) => new module.LiveDashboards()));
  }

  private async keepScraping(stopping: AbortSignal): Promise<void> {
    await this.asked.nextWithin(IDLE_INTERVAL_MILLIS, stopping);
    while (!stopping.aborted) {
      const due = Promise.all([
        rest(WATCHED_INTERVAL_MILLIS, stopping),
        this.asked.nextWithin(IDLE_INTERVAL_MILLIS, stopping),
      ]);
      await this.scrapeOnce().catch((error: Error) => {
        if (!stopping.aborted) this.logger.warn({ err: error }, "The console's charts missed a scrape");
      });
      await due;
    }
  }

  private memberAddressOf(nodeId: string): string | undefined {
    const { self, peers } = this.nodes;
    const node = [self, ...peers.map(({ record }) => record)].find(({ id }) => id === nodeId);
    return (node?.memberId && node.peerAddress) || undefined;
  }

  private async scrapeOnce(): Promise<void> {
    const { history } = await this.load();
    history.record(Date.now(), this.names.rename(await this.scrape.collect()));
  }
}
