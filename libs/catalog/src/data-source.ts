import { chmodSync } from 'node:fs';
import type Sqlite from 'better-sqlite3';
import { DataSource } from 'typeorm';
import { AuditEventEntity } from './entities/audit-event.entity';
import { BackupEntity } from './entities/backup.entity';
import { ClusterEntity } from './entities/cluster.entity';
import { GuardrailEventEntity } from './entities/guardrail-event.entity';
import { GuardrailRevisionEntity } from './entities/guardrail-revision.entity';
import { LogHoldEntity } from './entities/log-hold.entity';
import { NodeEntity } from './entities/node.entity';
import { OperationEntity } from './entities/operation.entity';
import { RingEntity } from './entities/ring.entity';
import { RoleEntity, RolesVersionEntity } from './entities/role.entity';
import { SchemaChangeEntity } from './entities/schema-change.entity';
import { SourceEventEntity } from './entities/source-event.entity';
import { SourceRevisionEntity } from './entities/source-revision.entity';
import { SourceEntity } from './entities/source.entity';
import type { CatalogLocation } from './location';
import { AddBackups } from './migrations/add-backups';
import { AddGuardrailsAndNodes } from './migrations/add-guardrails-and-nodes';
import { AddReplicas } from './migrations/add-replicas';
import { AddRoles } from './migrations/add-roles';
import { CreateCatalog } from './migrations/create-catalog';

const CONNECT_TIMEOUT_MILLIS = 10_000;
const QUERY_TIMEOUT_MILLIS = 30_000;

const MODEL = {
  entities: [
    ClusterEntity,
    RingEntity,
    SchemaChangeEntity,
    SourceEntity,
    SourceRevisionEntity,
    OperationEntity,
    GuardrailRevisionEntity,
    GuardrailEventEntity,
    NodeEntity,
    RoleEntity,
    RolesVersionEntity,
    AuditEventEntity,
    BackupEntity,
    SourceEventEntity,
    LogHoldEntity,
  ],
  migrations: [CreateCatalog, AddGuardrailsAndNodes, AddRoles, AddBackups, AddReplicas],
  // Every table is prefixed, so that the catalog can share a database.
  migrationsTableName: 'varve_migrations',
  synchronize: false,
};

/** Not yet connected. */
export function createDataSource(location: CatalogLocation): DataSource {
  if ('sqliteFile' in location) {
    return new DataSource({
      ...MODEL,
      type: 'better-sqlite3',
      database: location.sqliteFile,
      prepareDatabase(database: Sqlite.Database) {
        // It holds the hashes of passwords. SQLite gives its other files the mode of this one.
        chmodSync(location.sqliteFile, 0o600);
        database.pragma('journal_mode = WAL');
        // In WAL mode the default lets a power cut take the last commits, which the log may already reflect.
        database.pragma('synchronous = FULL');
        database.pragma('fullfsync = ON');
      },
    });
  }
  return new DataSource({
    ...MODEL,
    type: 'postgres',
    url: location.postgresUrl,
    applicationName: 'varve',
    installExtensions: false,
    connectTimeoutMS: CONNECT_TIMEOUT_MILLIS,
    extra: {
      keepAlive: true,
      query_timeout: QUERY_TIMEOUT_MILLIS,
      // A process that freezes inside a write must not hold the write lock for ever.
      idle_in_transaction_session_timeout: QUERY_TIMEOUT_MILLIS,
    },
  });
}
