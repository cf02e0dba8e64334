import { operationType } from '../operation-type';
import { checkTables, failureOf } from '../tables/check-tables';
import { filesAndBytes } from '../tables/rewrite-tables';
import { flag, someTables, tablesOf } from '../tables/table-fields';

export const verify = operationType({
  type: 'verify',
  scope: 'each',
  description:
    'Checks every checksum of the SSTables, and fails with each file that is damaged. It changes nothing.',
  fields: someTables.extend({ extended: flag.describe('Also decodes every row, which takes far longer.') }),
  response: filesAndBytes,
  plan(fields, context) {
    const tables = tablesOf(fields, context.schemas.current);
    const depth = fields.extended ? 'rows' : 'checksums';
    return {
      run: (task) =>
        context.folders.withScratch(task.id, async (folder) => {
          const { damage, ...read } = await checkTables(tables, { depth, folder, until: 1 }, task, context);
          if (damage.length > 0) throw failureOf(damage, 'Restore the table, or scrub it.');
          return read;
        }),
    };
  },
});
