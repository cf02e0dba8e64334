import type { Catalog } from '@varve/catalog';
import type {
  AccessRegistry,
  Cluster,
  ClusterEvents,
  DeadLetterTopics,
  DiskWatch,
  Drain,
  GuardrailRegistry,
  Lifetime,
  LogHealth,
  MutationLog,
  NodeDirectory,
  Replicas,
  RingRegistry,
  SchemaRegistry,
  ShardFiles,
  SourceRegistry,
  Storage,
  StoredDefinition,
  ViolationReporter,
} from '@varve/cluster';
import type { Settings } from '@varve/config';
import type { Manifest, Rewrite, Rewritten } from '@varve/engine';
import type { Log } from '@varve/log';
import type { PartitionRun } from '@varve/ring';
import type { Logger, Metrics } from '@varve/telemetry';
import type { Gauge } from '@varve/threads';
import type { BackupLedger } from './backup/ledger';
import type { LogHolds } from './log-holds';
import type { WorkFolders } from './work-folders';

export interface RebuildOrder {
  readonly cause: 'damaged' | 'behind' | 'requested';
  /** Without it, by the setting. */
  readonly from?: 'replica' | 'backup';
  /** It fails at the first try, where it would otherwise wait for a replica that can lend the files. */
  readonly triesOnce?: boolean;
}

/** This node's shards, as operations use them. */
export interface Shards {
  /** In token order. A change of the ring replaces some shards, and no id is used twice. */
  readonly ids: readonly number[];
  runOf(shardId: number): PartitionRun | undefined;
  /** Resolves once they have applied everything that is in the log now. */
  appliedAll(signal: AbortSignal): Promise<void>;
  /** Brings the time by which compaction expires data up to now, as of the next flush, unless the log is down. */
  moveClocks(): Promise<void>;
  flush(shardId: number): Promise<void>;
  /** The gauge shows the share that is done. If it is cancelled, this soon resolves, with the rest left as it was. */
  rewrite(shardId: number, tableId: number, rewrite: Rewrite, gauge: Gauge): Promise<Rewritten>;
  files(): Promise<ShardFiles[]>;
  /**
   * Links the files of the shards' last checkpoints into the folder, and returns one manifest for them all. With runs, which
   * are ascending, it has only those log partitions, and throws `UnavailableError` unless the shards serve them all.
   */
  snapshot(folder: string, runs?: readonly PartitionRun[]): Promise<Manifest>;
  /**
   * Gives up the shards that hold these log partitions, each once its replacement has been copied. Resolves when those are open.
   * If the signal aborts, or they can never be copied, the shards that still work are kept.
   */
  replace(partitions: readonly number[], order: RebuildOrder, signal: AbortSignal): Promise<void>;
  /** The node has been a member of the ring, and no longer is. */
  readonly hasLeft: boolean;
}

/** What the storage node lends to an operation. */
export interface OperationContext {
  readonly version: string;
  readonly settings: Settings;
  readonly logger: Logger;
  readonly metrics: Metrics;
  readonly lifetime: Lifetime;
  readonly cluster: Cluster;
  readonly nodes: NodeDirectory;
  /** This node's. */
  readonly memberId: string;
  readonly ring: RingRegistry;
  readonly replicas: Replicas;
  readonly storage: Storage;
  readonly catalog: Catalog<StoredDefinition>;
  readonly events: ClusterEvents;
  readonly log: Log;
  readonly health: LogHealth;
  readonly mutationLog: MutationLog;
  readonly schemas: SchemaRegistry;
  readonly sources: SourceRegistry;
  readonly deadLetters: DeadLetterTopics;
  readonly access: AccessRegistry;
  readonly guardrails: GuardrailRegistry;
  readonly reporter: ViolationReporter;
  readonly disk: DiskWatch;
  readonly drain: Drain;
  readonly shards: Shards;
  readonly folders: WorkFolders;
  readonly ledger: BackupLedger;
  readonly holds: LogHolds;
}
