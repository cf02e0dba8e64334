import { Injectable } from '@nestjs/common';
import {
  CatalogFollower,
  Drain,
  LogHealth,
  MutationLog,
  NodeDirectory,
  Replicas,
  Storage,
} from '@varve/cluster';

/** Whether the node can do the job of its roles. */
@Injectable()
export class Readiness {
  constructor(
    private readonly nodes: NodeDirectory,
    private readonly storage: Storage,
    private readonly replicas: Replicas,
    private readonly mutationLog: MutationLog,
    private readonly health: LogHealth,
    private readonly catalog: CatalogFollower,
    private readonly drain: Drain,
  ) {}

  /** Undefined if it can. A node that answers reads is judged by those alone, since they outlast the other outages. */
  get hindrance(): string | undefined {
    const { nodes } = this;
    if (nodes.has('storage') && this.drain.isDrained) return Drain.NOTICE;
    if (this.replicas.own) return this.replicas.own.storage.hindrance;
    if (nodes.has('query')) return this.toReads;
    return (
      (nodes.has('ingest') ? this.toIngest : undefined) ??
      (nodes.has('admin') ? this.catalog.outage : undefined)
    );
  }

  private get toReads(): string | undefined {
    if (this.storage.isServing) return undefined;
    return this.storage.absence ?? this.logOutage ?? 'The shards are catching up with the log';
  }

  private get toIngest(): string | undefined {
    return this.logOutage ?? (this.mutationLog.isConnected ? undefined : 'The node is connecting to the log');
  }

  private get logOutage(): string | undefined {
    const { outage } = this.health;
    return outage === undefined ? undefined : `The log is unavailable: ${outage}`;
  }
}
