import { AuditStore } from './audit-store';
import { BackupStore } from './backup-store';
import { ClusterStore } from './cluster-store';
import { Database, type Queries } from './database';
import { GuardrailEventStore } from './guardrail-event-store';
import { GuardrailStore } from './guardrail-store';
import type { CatalogLocation } from './location';
import { LogHoldStore } from './log-hold-store';
import { NodeStore } from './node-store';
import { OperationStore } from './operation-store';
import { RoleStore } from './role-store';
import { SchemaChangeStore } from './schema-change-store';
import { SourceStore } from './source-store';

/** The stores that a restore changes at once. */
export type Transaction<D = unknown> = Pick<Catalog<D>, 'schemaChanges' | 'sources' | 'roles' | 'guardrails'>;

/**
 * What a cluster knows about itself. Values are plain data, each call is atomic, and a write is durable when it
 * returns. `D` is a source's definition, which is stored as JSON and not looked into.
 */
export class Catalog<D = unknown> {
  readonly cluster: ClusterStore;
  readonly schemaChanges: SchemaChangeStore;
  readonly sources: SourceStore<D>;
  readonly operations: OperationStore;
  readonly guardrails: GuardrailStore;
  readonly guardrailEvents: GuardrailEventStore;
  readonly nodes: NodeStore;
  readonly roles: RoleStore;
  readonly audit: AuditStore;
  readonly backups: BackupStore;
  readonly logHolds: LogHoldStore;

  private constructor(private readonly database: Database) {
    this.cluster = new ClusterStore(database);
    this.schemaChanges = new SchemaChangeStore(database);
    this.sources = new SourceStore(database);
    this.operations = new OperationStore(database);
    this.guardrails = new GuardrailStore(database);
    this.guardrailEvents = new GuardrailEventStore(database);
    this.nodes = new NodeStore(database);
    this.roles = new RoleStore(database);
    this.audit = new AuditStore(database);
    this.backups = new BackupStore(database);
    this.logHolds = new LogHoldStore(database);
  }

  /** Creates or migrates the tables. A SQLite file is created too; a PostgreSQL database must exist. */
  static async open<D = unknown>(location: CatalogLocation): Promise<Catalog<D>> {
    return new Catalog<D>(await Database.open(location));
  }

  /** All of the work's calls take effect, or none. It must call no store but those that it is given. */
  atomically(work: (transaction: Transaction<D>) => Promise<void>): Promise<void> {
    return this.database.write((manager) => {
      const queries: Queries = { read: (query) => query(manager), write: (query) => query(manager) };
      return work({
        schemaChanges: new SchemaChangeStore(queries),
        sources: new SourceStore(queries),
        roles: new RoleStore(queries),
        guardrails: new GuardrailStore(queries),
      });
    });
  }

  close(): Promise<void> {
    return this.database.close();
  }
}
