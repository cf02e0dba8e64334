import type { InjectionToken, Provider } from '@nestjs/common';
import type { Catalog } from '@varve/catalog';
import {
  AccessRegistry,
  CATALOG,
  Cluster,
  ClusterEvents,
  DeadLetterTopics,
  DiskWatch,
  Drain,
  GuardrailRegistry,
  Lifetime,
  LOG,
  LOGGER,
  LogHealth,
  METRICS,
  MutationLog,
  NodeDirectory,
  Replicas,
  RingRegistry,
  SchemaRegistry,
  SETTINGS,
  SourceRegistry,
  Storage,
  VERSION,
  ViolationReporter,
} from '@varve/cluster';
import type { Settings } from '@varve/config';
import { BackupLedger, LogHolds, type OperationContext, Operations, WorkFolders } from '@varve/operations';
import type { Metrics } from '@varve/telemetry';
import { MemberFile } from './shards/member-file';
import { ShardWork } from './shards/shard-work';

const MEMBER_ID = Symbol('MemberId');

const CONTEXT: Record<keyof OperationContext, InjectionToken> = {
  version: VERSION,
  settings: SETTINGS,
  logger: LOGGER,
  metrics: METRICS,
  lifetime: Lifetime,
  cluster: Cluster,
  nodes: NodeDirectory,
  memberId: MEMBER_ID,
  ring: RingRegistry,
  replicas: Replicas,
  storage: Storage,
  catalog: CATALOG,
  events: ClusterEvents,
  log: LOG,
  health: LogHealth,
  mutationLog: MutationLog,
  schemas: SchemaRegistry,
  sources: SourceRegistry,
  deadLetters: DeadLetterTopics,
  access: AccessRegistry,
  guardrails: GuardrailRegistry,
  reporter: ViolationReporter,
  disk: DiskWatch,
  drain: Drain,
  shards: ShardWork,
  folders: WorkFolders,
  ledger: BackupLedger,
  holds: LogHolds,
};

/** The operations know nothing of Nest, and are handed what they use. */
export const OPERATION_PROVIDERS: Provider[] = [
  ShardWork,
  { provide: MEMBER_ID, inject: [MemberFile], useFactory: ({ state }: MemberFile) => state.memberId },
  {
    provide: LogHolds,
    inject: [MEMBER_ID, CATALOG, SETTINGS],
    useFactory: (memberId: string, catalog: Catalog, settings: Settings) =>
      new LogHolds(memberId, catalog, settings['cluster.max_absence']),
  },
  { provide: WorkFolders, inject: [SETTINGS], useFactory: ({ data }: Settings) => new WorkFolders(data) },
  {
    provide: BackupLedger,
    inject: [CATALOG, SETTINGS, METRICS, Replicas],
    useFactory: (catalog: Catalog, settings: Settings, metrics: Metrics, replicas: Replicas) =>
      new BackupLedger(catalog, settings, metrics, replicas),
  },
  {
    provide: Operations,
    inject: Object.values(CONTEXT),
    useFactory: (...parts: unknown[]) => {
      const context: unknown = Object.fromEntries(
        Object.keys(CONTEXT).map((name, index) => [name, parts[index]]),
      );
      return new Operations(context as OperationContext);
    },
  },
];
