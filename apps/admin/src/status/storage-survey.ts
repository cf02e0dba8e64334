import { Injectable } from '@nestjs/common';
import {
  Cluster,
  NodeDirectory,
  type Replica,
  Replicas,
  RingRegistry,
  type ShardStatus,
  Storage,
  UnavailableError,
} from '@varve/cluster';
import type { RingView } from './ring-view';
import { ringView, type Sighting } from './sightings';

export interface StorageCondition {
  /** `degraded`: a replica does not serve, and others stand in for it. `down`: some range has none alive. */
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
    let shards: ShardStatus[] = [];
    let silence: string | undefined;
    try {
      shards = await this.storage.status();
    } catch (error) {
      if (!(error instanceof UnavailableError)) throw error;
      silence = error.message;
    }
    const ring = ringView(this.cluster.grid, this.ring.current, (id) => this.sight(id, shards, owing));
    return { condition: conditionOf(ring, this.storage.absence ?? silence), ring, shards };
  }

  private sight(memberId: string, shards: readonly ShardStatus[], owing: readonly Replica[]): Sighting {
    const replica = this.replicas.of(memberId);
    const own = shards.filter((shard) => shard.memberId === memberId);
    const isSilent = !replica?.description || (own.length === 0 && owing.includes(replica));
    const { link } = this.nodes.peers.find(({ record }) => record.memberId === memberId) ?? {};
    return { replica, shards: isSilent ? undefined : own, trouble: link?.trouble?.message };
  }
}

function conditionOf({ members }: RingView, outage: string | undefined): StorageCondition {
  if (outage !== undefined) return { state: 'down', message: outage };
  const replicas = members.filter(({ state }) => state !== 'joining');
  const missing = replicas.filter(({ isServing }) => !isServing);
  // A single node that catches up is no replica short: its shards say how far it has got.
  if (missing.length === 0 || replicas.length === 1) return { state: 'up', message: undefined };
  const reasons = missing.map(({ address, status, message }) =>
    status === 'down' ? `${address} is down.` : `${address}: ${message}.`,
  );
  return { state: 'degraded', message: reasons.join(' ') };
}
