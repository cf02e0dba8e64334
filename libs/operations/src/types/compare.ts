import { compared, Comparison } from '../compare/comparison';
import { operationType } from '../operation-type';
import { someTables, tablesOf } from '../tables/table-fields';

export const compare = operationType({
  type: 'compare',
  scope: 'cluster',
  description:
    "Compares the replicas' live rows at one position of the log while writes go on, and fails with each difference. It changes nothing.",
  fields: someTables.omit({ jobs: true }),
  response: compared,
  plan(fields, context) {
    const tables = tablesOf(fields, context.schemas.current);
    // Each reads all the data on every node.
    return { locks: { exclusive: ['compare'] }, run: (task) => new Comparison(task, context).run(tables) };
  },
});
