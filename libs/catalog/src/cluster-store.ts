import { type EntityManager, MoreThan } from 'typeorm';
import type { Database } from './database';
import { ClusterEntity } from './entities/cluster.entity';
import { RingEntity } from './entities/ring.entity';
import { CatalogConflictError, CatalogNotFoundError } from './errors';

export interface ClusterRecord {
  readonly id: string;
  readonly name: string;
  /** The number of partitions in the mutation log. */
  readonly gridSize: number;
  readonly logKind: 'kafka' | 'embedded';
  /** Null until the topic exists. It tells the topic from a later one of the same name. */
  readonly mutationTopicId: string | null;
}

export interface RingMember {
  readonly id: string;
  readonly rack: string;
  /** Its peer port, as of its last start. */
  readonly address: string;
  /** Lines of the grid. */
  readonly tokens: readonly number[];
}

/** The one change of members that may be under way. */
export interface RingChange {
  readonly joining?: string;
  readonly leaving?: string;
  /** As they will be. */
  readonly members: readonly RingMember[];
  /** While `copying`, the old replicas serve alone. While `switching`, a request needs enough of the old and of the new. */
  readonly step: 'copying' | 'switching';
}

export interface Ring {
  /** From 1. */
  readonly version: number;
  readonly replicationFactor: number;
  readonly members: readonly RingMember[];
  /** The tokens that the next member will get. */
  readonly foreseen: readonly number[];
  readonly change?: RingChange;
}

/** The one cluster that a catalog belongs to, and its ring. */
export class ClusterStore {
  constructor(private readonly database: Database) {}

  get(): Promise<ClusterRecord | undefined> {
    return this.database.read(findCluster);
  }

  /** Throws `CatalogConflictError` if there is a cluster already. */
  create(record: ClusterRecord): Promise<void> {
    return this.database.write(async (manager) => {
      const existing = await findCluster(manager);
      if (existing) throw new CatalogConflictError(`The catalog already holds the cluster ${existing.name}`);
      await manager.insert(ClusterEntity, { ...record });
    });
  }

  setMutationTopicId(id: string): Promise<void> {
    return this.database.write(async (manager) => {
      const cluster = await findCluster(manager);
      if (!cluster) throw new CatalogNotFoundError('The catalog holds no cluster');
      await manager.update(ClusterEntity, { id: cluster.id }, { mutationTopicId: id });
    });
  }

  /** The latest, unless it is no newer than that. */
  ring(knownVersion = 0): Promise<Ring | undefined> {
    return this.database.read((manager) => findLatestRing(manager, knownVersion));
  }

  /** False if its version is taken, by a node that got there first. */
  putRing(ring: Ring): Promise<boolean> {
    return this.database.write(async (manager) => {
      if (((await findLatestRing(manager))?.version ?? 0) !== ring.version - 1) return false;
      await manager.insert(RingEntity, { version: ring.version, ringJson: JSON.stringify(ring) });
      return true;
    });
  }
}

async function findCluster(manager: EntityManager): Promise<ClusterRecord | undefined> {
  const cluster = (await manager.find(ClusterEntity)).at(0);
  return cluster && { ...cluster };
}

async function findLatestRing(manager: EntityManager, knownVersion = 0): Promise<Ring | undefined> {
  const ring = (
    await manager.find(RingEntity, {
      where: { version: MoreThan(knownVersion) },
      order: { version: 'DESC' },
      take: 1,
    })
  ).at(0);
  return ring && (JSON.parse(ring.ringJson) as Ring);
}
