import { z } from 'zod';
import { TABLES } from '../locks';
import { operationType } from '../operation-type';
import { confinedSourceDir, imported, importFiles, requireSSTablesIn } from '../tables/import-files';
import { oneTable, tableOf } from '../tables/table-fields';

export const importOperation = operationType({
  type: 'import',
  scope: 'node',
  description:
    "Adds the rows of a folder's SSTables to a table, with their timestamps. The files stay as they are.",
  fields: oneTable.extend({
    sourceDir: z.string().describe('A folder of the storage node, within backup.allowed_roots.'),
  }),
  response: imported,
  isForSuperusers: true,
  async plan(fields, context) {
    const folder = await confinedSourceDir(fields.sourceDir, context);
    tableOf(fields, context.schemas.current);
    context.drain.refuseWrites();
    const paths = await requireSSTablesIn(folder);
    return {
      locks: { shared: [TABLES] },
      run: async (task) =>
        (await importFiles(paths, tableOf(fields, context.schemas.current), task, context)).response,
    };
  },
});
