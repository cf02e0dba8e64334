import { Injectable } from '@nestjs/common';
import {
  Cluster,
  NodeDirectory,
  type Replica,
  Replicas,
  requiredOf,
  RingRegistry,
  type ShardStatus,
  Storage,
  UnavailableError,
} from '@varve/cluster';
import { describeRuns, partitionsOf, runsOf } from '@varve/ring';
import type { RingView } from './ring-view';
import { ringView, type Sighting } from './sightings';

export interface StorageCondition {
  /** `degraded`: a member does not serve, or is slow to answer. `down`: some range has none alive. */
  readonly state: 'up' | 'degraded' | 'down';
  readonly message: string | undefined;
}

export interface Survey {
  readonly condition: StorageCondition;
  readonly ring: RingView;
  /** Of the storage nodes that have answered. */
  readonly shards: readonly ShardStatus[];
}

/** How the storage nodes stand, as this node sees them. It asks neither the catalog nor the log, and outlasts any of them. */
@Injectable()
export class StorageSurvey {
  constructor(
    private readonly cluster: Cluster,
    private readonly ring: RingRegistry,
    private readonly replicas: Replicas,
    private readonly nodes: NodeDirectory,
    private readonly storage: Storage,
  ) {}

  async take(): Promise<Survey> {
    const owing = this.replicas.up.filter(({ description }) => description?.shards.length);
    const shards = await this.storage.status().catch((error: unknown) => {
      // The members' views say who has not answered.
      if (error instanceof UnavailableError) return [];
      throw error;
    });
    const ring = ringView(this.cluster.grid, this.ring.current, (id) => this.sight(id, shards, owing));
    return { condition: conditionOf(ring, this.storage.absence), ring, shards };
  }

  private sight(memberId: string, shards: readonly ShardStatus[], owing: readonly Replica[]): Sighting {
    const replica = this.replicas.of(memberId);
    const own = shards.filter((shard) => shard.memberId === memberId);
    const isSilent = !replica?.description || (own.length === 0 && owing.includes(replica));
    const { link } = this.nodes.peers.find(({ record }) => record.memberId === memberId) ?? {};
    return { replica, shards: isSilent ? undefined : own, trouble: link?.trouble?.message };
  }
}

function conditionOf({ members, ranges }: RingView, outage: string | undefined): StorageCondition {
  if (outage !== undefined) return { state: 'down', message: outage };
  const replicas = members.filter(({ state }) => state !== 'joining');
  // A single node that has answered is no replica short: its shards say how far it has got.
  const missing = replicas.filter(
    ({ isServing, lag }) => !isServing && (replicas.length > 1 || lag === null),
  );
  if (missing.length === 0) return { state: 'up', message: undefined };
  const reasons = missing.map(({ id, address, status, message }) =>
    status === 'down' ? `${address} is down.` : `${address || id}: ${message}.`,
  );
  const short = ranges.filter(
    (range) => range.serving.length < requiredOf('majority', range.replicas.length),
  );
  if (short.length > 0 && replicas.length > 1)
    reasons.push(`Log partitions ${describeRuns(runsOf(short.flatMap(partitionsOf)))} lack a quorum.`);
  return { state: 'degraded', message: reasons.join(' ') };
}
