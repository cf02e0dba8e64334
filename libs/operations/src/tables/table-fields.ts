import { InvalidRequestError } from '@varve/cluster';
import { type Schema, SYSTEM_KEYSPACES, type Table } from '@varve/schema';
import { z } from 'zod';

/** Icarus's clients send some booleans as text. */
export const flag = z
  .union([z.boolean(), z.stringbool({ truthy: ['true'], falsy: ['false'] })], 'must be true or false')
  .nullish();

export const someTables = z.looseObject({
  keyspace: z.string().nullish().describe('Every keyspace without it.'),
  tables: z.array(z.string()).nullish().describe('All of the keyspace without it.'),
  globalRequest: flag.describe('Runs it on every storage node.'),
  jobs: z.int().min(0).nullish().describe('Has no effect: each shard does its own part.'),
});

export const oneTable = z.looseObject({
  keyspace: z.string().describe("The table's keyspace."),
  table: z.string().describe("The table's name."),
});

export function tablesOf(
  { keyspace, tables }: z.output<typeof someTables>,
  schema: Schema,
): readonly Table[] {
  if (!keyspace) {
    if (tables?.length) throw new InvalidRequestError('"tables" needs a "keyspace"');
    return schema.tables;
  }
  // They have no files, and Cassandra's tools name them as a matter of course.
  if (SYSTEM_KEYSPACES.has(keyspace)) return [];
  requireKeyspace(keyspace, schema);
  if (!tables?.length) return schema.tables.filter((table) => table.keyspace === keyspace);
  return [...new Set(tables)].map((table) => tableOf({ keyspace, table }, schema, 'tables'));
}

export function tableOf(
  { keyspace, table }: z.output<typeof oneTable>,
  schema: Schema,
  field = 'table',
): Table {
  requireKeyspace(keyspace, schema);
  const found = schema.table(keyspace, table);
  if (!found) throw new InvalidRequestError(`"${field}": Table ${keyspace}.${table} does not exist`);
  return found;
}

function requireKeyspace(keyspace: string, schema: Schema): void {
  if (!schema.keyspace(keyspace))
    throw new InvalidRequestError(`"keyspace": Keyspace ${keyspace} does not exist`);
}
