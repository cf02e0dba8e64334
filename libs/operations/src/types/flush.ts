import { operationType } from '../operation-type';
import { flushShards } from '../tables/each-shard';
import { someTables, tablesOf } from '../tables/table-fields';

export const flush = operationType({
  type: 'flush',
  scope: 'each',
  description: "Writes the memtables out. A shard's tables share a checkpoint, so all are flushed.",
  fields: someTables,
  plan(fields, { schemas, shards }) {
    tablesOf(fields, schemas.current);
    return { run: (task) => flushShards(shards, task, 1) };
  },
});
