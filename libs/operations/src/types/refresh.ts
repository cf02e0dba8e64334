import { mkdir, rm } from 'node:fs/promises';
import { z } from 'zod';
import { TABLES } from '../locks';
import { operationType } from '../operation-type';
import {
  confinedSourceDir,
  imported,
  importFiles,
  requireSSTablesIn,
  sstablesIn,
} from '../tables/import-files';
import { oneTable, tableOf } from '../tables/table-fields';

export const refresh = operationType({
  type: 'refresh',
  scope: 'node',
  description:
    'Imports the SSTables that have been put in import/KEYSPACE/TABLE of the data folder, and removes them.',
  fields: oneTable.extend({
    sourceDir: z.string().nullish().describe('Another folder, within backup.allowed_roots. Its files stay.'),
  }),
  response: imported,
  isForSuperusers: true,
  async plan(fields, context) {
    const { schemas, folders, drain } = context;
    const given = fields.sourceDir
      ? await requireSSTablesIn(await confinedSourceDir(fields.sourceDir, context))
      : undefined;
    const { keyspace, name } = tableOf(fields, schemas.current);
    drain.refuseWrites();
    const inbox = folders.inboxOf(keyspace, name);
    return {
      locks: { shared: [TABLES], exclusive: [inbox] },
      async run(task) {
        if (!given) await mkdir(inbox, { recursive: true });
        const found = given ?? (await sstablesIn(inbox));
        const { paths, response } = await importFiles(found, tableOf(fields, schemas.current), task, context);
        if (!given) for (const path of paths) await rm(path);
        return response;
      },
    };
  },
});
