import { tableResource } from '@varve/auth';
import { Guard, ViolationTally } from '@varve/guardrails';
import { TABLES } from '../locks';
import { operationType } from '../operation-type';
import { oneTable, tableOf } from '../tables/table-fields';

export const truncate = operationType({
  type: 'truncate',
  scope: 'cluster',
  description: "Removes all of a table's rows, as TRUNCATE does.",
  fields: oneTable,
  isDestructive: true,
  needs: ({ keyspace, table }) => ['MODIFY', tableResource({ keyspace, name: table })],
  plan(fields, { schemas, access, guardrails, reporter, drain, lifetime }, requester) {
    tableOf(fields, schemas.current);
    drain.refuseWrites();
    const principal = requester === undefined ? undefined : access.current.principalOf(requester);
    const tally = new ViolationTally();
    try {
      if (!principal?.isSuperuser)
        new Guard(guardrails.limitsFor(guardrails.scopeOf(principal)), tally).flag(
          'drop_truncate_table_enabled',
        );
    } finally {
      reporter.report(tally.take(), { role: requester });
    }
    return {
      locks: { shared: [TABLES] },
      run: (task) =>
        schemas.change((schema) => {
          task.enter('TRUNCATE', 1);
          drain.refuseWrites();
          return { kind: 'truncate-table', tableId: tableOf(fields, schema).id };
        }, lifetime.stopping),
    };
  },
});
