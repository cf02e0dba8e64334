import type { Manifest } from '@varve/engine';
import { type Schema, SYSTEM_KEYSPACES, type Table } from '@varve/schema';
import { z } from 'zod';
import { includes, splitName } from './entity-names';

/** The keyspaces and tables that a request names. The system's own have no files, and are left out. */
export class Entities {
  /** Null for everything. */
  readonly names: readonly string[] | null;
  /** `system_auth` is where Cassandra keeps them. */
  readonly includesRoles: boolean;

  constructor(given: readonly string[] | null) {
    const keyspaces = given?.map((entity) => splitName(entity).keyspace);
    this.names = given?.filter((_, index) => !SYSTEM_KEYSPACES.has(keyspaces![index])) ?? null;
    this.includesRoles = keyspaces?.includes('system_auth') ?? true;
  }

  includes(table: Pick<Table, 'keyspace' | 'name'>): boolean {
    return this.names === null || includes(this.names, table);
  }

  includesKeyspace(keyspace: string): boolean {
    return this.names?.includes(keyspace) ?? true;
  }

  /** Whether a keyspace or table is among these, if only in part. */
  touches(entity: string): boolean {
    const { keyspace, name } = splitName(entity);
    if (name !== undefined) return this.includes({ keyspace, name });
    return this.names?.some((own) => splitName(own).keyspace === keyspace) ?? true;
  }

  /** The first that the schema lacks. */
  missingFrom(schema: Schema): string | undefined {
    return this.names?.find((entity) => {
      const { keyspace, name } = splitName(entity);
      return name === undefined ? !schema.keyspace(keyspace) : !schema.table(keyspace, name);
    });
  }
}

export function narrowed(manifest: Manifest, wants: (table: Table) => boolean): Manifest {
  const ids = new Set(manifest.schema.tables.filter(wants).map(({ id }) => id));
  return { ...manifest, tables: manifest.tables.filter(({ tableId }) => ids.has(tableId)) };
}

export const entitiesField = z
  .string('must be text, with commas between the names')
  .nullish()
  .describe('Keyspaces or tables, such as "shop,air.flights". Everything without it.')
  .refine(
    (text) => /^\s*$|^\s*\w+(\.\w+)?\s*(,\s*\w+(\.\w+)?\s*)*$/.test(text ?? ''),
    'must be keyspaces or keyspace.table names, with commas between them',
  )
  .transform((text) => new Entities(text?.match(/[\w.]+/g) ?? null));
