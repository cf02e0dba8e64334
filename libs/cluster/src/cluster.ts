import { randomUUID } from 'node:crypto';
import { type Catalog, CatalogConflictError, type ClusterRecord, type Ring } from '@varve/catalog';
import type { Settings } from '@varve/config';
import type { Log } from '@varve/log';
import { Grid } from '@varve/ring';
import { ClusterMismatchError } from './errors';

const DEFAULT_GRID_SIZE = 32;

/** What is fixed about a cluster: its identity, its grid, and the names that it uses in the log. */
export class Cluster {
  readonly id: string;
  readonly name: string;
  readonly grid: Grid;
  /** The start of the cluster's random id, which every entry and manifest carries. */
  readonly tag: number;
  readonly mutationTopic: string;
  readonly journalTopic: string;

  private constructor(record: ClusterRecord) {
    this.id = record.id;
    this.name = record.name;
    this.grid = new Grid(record.gridSize);
    this.tag = parseInt(record.id.slice(0, 8), 16);
    this.mutationTopic = `${record.name}.mutations`;
    this.journalTopic = `${record.name}.batches`;
  }

  /** Founds the cluster if the catalog is new, and otherwise checks the settings against it. */
  static async open(catalog: Catalog, settings: Settings, logKind: Log['kind']): Promise<Cluster> {
    const record = (await catalog.cluster.get()) ?? (await found(catalog, settings, logKind));
    refuseChange('the name', record.name, settings['cluster.name']);
    refuseChange('the log', record.logKind, logKind);
    refuseChange('cluster.log_partitions', record.gridSize, settings['cluster.log_partitions']);
    const cluster = new Cluster(record);
    cluster.checkReplicationFactor(await catalog.cluster.ring(), settings);
    cluster.grid.divide(settings['storage.shards'] ?? 1);
    return cluster;
  }

  checkReplicationFactor(ring: Ring | undefined, settings: Settings): void {
    if (ring)
      refuseChange(
        'cluster.replication_factor',
        ring.replicationFactor,
        settings['cluster.replication_factor'],
      );
  }

  deadLetterTopic(sourceName: string): string {
    return `${this.name}.dead-letters.${sourceName}`;
  }

  /** With the tag, a new cluster of an old name does not resume from the old one's offsets. */
  sourceGroup(sourceIdentity: number): string {
    return `${this.name}.source.${sourceIdentity}.${this.tag.toString(16).padStart(8, '0')}`;
  }

  ownsTopic(topic: string): boolean {
    return (
      [this.mutationTopic, this.journalTopic].includes(topic) || topic.startsWith(this.deadLetterTopic(''))
    );
  }
}

async function found(catalog: Catalog, settings: Settings, logKind: Log['kind']): Promise<ClusterRecord> {
  const gridSize = settings['cluster.log_partitions'] ?? DEFAULT_GRID_SIZE;
  const record = {
    id: randomUUID(),
    name: settings['cluster.name'],
    gridSize,
    logKind,
    mutationTopicId: null,
  };
  // Refused here, a count that the grid cannot give leaves the catalog free for another try.
  new Grid(gridSize).divide(settings['storage.shards'] ?? 1);
  await catalog.cluster.create(record).catch((error: unknown) => {
    // Another node has founded it meanwhile.
    if (!(error instanceof CatalogConflictError)) throw error;
  });
  return (await catalog.cluster.get())!;
}

function refuseChange<T extends string | number>(what: string, stored: T, wanted: T | undefined): void {
  if (wanted === undefined || wanted === stored) return;
  throw new ClusterMismatchError(
    `This cluster was created with ${what} "${stored}", which cannot change to "${wanted}". ` +
      'For a new cluster, use another data folder and catalog.',
  );
}
