import { DiskFolder, sstableName } from '@varve/engine';
import { z } from 'zod';
import { operationType } from '../operation-type';
import { rebuildShards } from '../ring/rebuild-shards';
import { checkTables, failureOf } from '../tables/check-tables';
import { filesAndBytes, locksOnFiles, rewriteTables } from '../tables/rewrite-tables';
import { flag, someTables, tablesOf } from '../tables/table-fields';

export const scrub = operationType({
  type: 'scrub',
  scope: 'each',
  description:
    'Looks for damaged SSTables, and copies their shards anew from a replica. With no replica, skipCorrupted keeps what can be read.',
  fields: someTables.extend({
    skipCorrupted: flag.describe(
      'Gives up the rows and deletions in damaged chunks. Without it or a replica, damage fails the scrub.',
    ),
  }),
  response: filesAndBytes.extend({ notes: z.array(z.string()).describe('What was replaced or given up.') }),
  plan(fields, context) {
    const { schemas, folders } = context;
    const tables = tablesOf(fields, schemas.current);
    return {
      locks: locksOnFiles(tables),
      run: (task) =>
        folders.withScratch(task.id, async (folder) => {
          const { damage, ...read } = await checkTables(
            tables,
            { depth: 'checksums', folder, until: 0.8 },
            task,
            context,
          );
          if (damage.length === 0) return { ...read, notes: [] };
          const partitions = [...new Set(damage.flatMap((file) => file.partitions))];
          // To give up rows here would set this replica apart from the others.
          if (partitions.every((partition) => context.ring.current.rangeOf(partition).replicas.length > 1)) {
            await rebuildShards(partitions, { cause: 'damaged' }, task, context);
            return { ...read, notes: damage.map(({ message }) => `${message}. Its shard was copied anew.`) };
          }
          if (!fields.skipCorrupted)
            throw failureOf(damage, 'To give up what is damaged, set "skipCorrupted".');

          const fileIds = damage.map(({ fileId }) => fileId);
          const quarantine = await DiskFolder.at(folders.quarantine);
          for (const name of fileIds.map(sstableName))
            if (!quarantine.list().includes(name)) quarantine.link(DiskFolder.existing(folder), name);
          await quarantine.sync();
          await rewriteTables(tables, { kind: 'salvage', fileIds }, task, context);
          const fate = `The rest of the file was kept, and the original is in ${folders.quarantine}.`;
          return { ...read, notes: damage.map(({ message }) => `${message}. ${fate}`) };
        }),
    };
  },
});
