import { Module } from '@nestjs/common';
import { Clearances } from './access/clearance';
import { RoleStatements } from './access/role-statements';
import { SchemaGrants } from './access/schema-grants';
import { CqlController } from './cql.controller';
import { NATIVE_PROVIDERS } from './native';
import { QueryMetrics } from './query-metrics';
import { QueryService } from './query.service';
import { Reads } from './reads';
import { StatementCache } from './statement-cache';
import { SYSTEM_PROVIDERS } from './system/providers';
import { SchemaVersionController } from './system/schema-version.controller';
import { SchemaChanges } from './writes/schema-changes';
import { WriteEncoder } from './writes/write-encoder';
import { WriteQueue } from './writes/write-queue';
import { Writes } from './writes/writes';

/** Runs CQL: reads go to the shards, and writes and schema changes to the mutation log. */
@Module({
  controllers: [CqlController, SchemaVersionController],
  providers: [
    QueryService,
    QueryMetrics,
    StatementCache,
    Reads,
    Writes,
    WriteEncoder,
    WriteQueue,
    SchemaChanges,
    SchemaGrants,
    Clearances,
    RoleStatements,
    ...SYSTEM_PROVIDERS,
    ...NATIVE_PROVIDERS,
  ],
})
export class QueryModule {}
