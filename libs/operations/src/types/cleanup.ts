import { operationType } from '../operation-type';
import { filesAndBytes, locksOnFiles, rewriteTables } from '../tables/rewrite-tables';
import { someTables, tablesOf } from '../tables/table-fields';

export const cleanup = operationType({
  type: 'cleanup',
  scope: 'each',
  description:
    "Rewrites the files that also hold another shard's tokens, as after a change in the number of shards.",
  fields: someTables,
  response: filesAndBytes,
  plan(fields, context) {
    const tables = tablesOf(fields, context.schemas.current);
    return {
      locks: locksOnFiles(tables),
      run: (task) => rewriteTables(tables, { kind: 'trim' }, task, context),
    };
  },
});
