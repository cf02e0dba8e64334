import { DiskFolder, sstableName } from '@varve/engine';
import { z } from 'zod';
import type { OperationContext } from '../context';
import { NoSourceError } from '../copy/copy-run';
import { operationType, type Task } from '../operation-type';
import { rebuildShards } from '../ring/rebuild-shards';
import { checkTables, failureOf } from '../tables/check-tables';
import { filesAndBytes, locksOnFiles, rewriteTables } from '../tables/rewrite-tables';
import { flag, someTables, tablesOf } from '../tables/table-fields';

export const scrub = operationType({
  type: 'scrub',
  scope: 'each',
  description:
    'Looks for damaged SSTables, and copies their shards anew from a replica. If none has a sound copy, skipCorrupted keeps what can be read.',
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
          if (await isCopiedAnew(partitions, fields.skipCorrupted ?? false, task, context))
            return { ...read, notes: damage.map(({ message }) => `${message}. Its shard was copied anew.`) };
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

/** To give rows up sets this replica apart from the others, so it is allowed only if all are up, and none has a sound copy. */
async function isCopiedAnew(
  partitions: readonly number[],
  maySkip: boolean,
  task: Task,
  context: OperationContext,
): Promise<boolean> {
  const groups = partitions.map((partition) => context.ring.current.rangeOf(partition).replicas);
  if (groups.some((replicas) => replicas.length === 1)) return false;
  try {
    await rebuildShards(partitions, { cause: 'damaged', triesOnce: true }, task, context);
    return true;
  } catch (error) {
    const areAllUp = groups.flat().every((memberId) => context.replicas.of(memberId));
    if (error instanceof NoSourceError && maySkip && areAllUp) return false;
    throw error;
  }
}
