import { unlessAborted } from '@varve/cluster';
import { operationType } from '../operation-type';
import { flushShards } from '../tables/each-shard';
import { filesAndBytes, locksOnFiles, rewriteTables } from '../tables/rewrite-tables';
import { someTables, tablesOf } from '../tables/table-fields';

export const compact = operationType({
  type: 'compact',
  scope: 'each',
  description: "Flushes, then merges all of each table's files and purges what it can.",
  fields: someTables,
  response: filesAndBytes,
  plan(fields, context) {
    const tables = tablesOf(fields, context.schemas.current);
    return {
      locks: locksOnFiles(tables),
      async run(task) {
        await unlessAborted(context.shards.moveClocks(), task.signal);
        await flushShards(context.shards, task, 0.05);
        return rewriteTables(tables, { kind: 'merge' }, task, context);
      },
    };
  },
});
