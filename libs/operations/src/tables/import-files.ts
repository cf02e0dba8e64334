import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { confine } from '@varve/backup';
import { InvalidRequestError } from '@varve/cluster';
import { EntryKind, FROM_CQL, isSSTableName, originBytes } from '@varve/engine';
import { qualifiedName, type Table } from '@varve/schema';
import { z } from 'zod';
import { namingField } from '../backup/location-fields';
import type { OperationContext } from '../context';
import type { Task } from '../operation-type';
import { Workbench } from '../workbench/workbench';

export const imported = z.object({
  files: z.int().describe('The SSTables that were read.'),
  rows: z.int().describe('The rows that they held.'),
});

export function confinedSourceDir(
  sourceDir: string,
  { settings }: Pick<OperationContext, 'settings'>,
): Promise<string> {
  return namingField('sourceDir', confine(sourceDir, settings['backup.allowed_roots']));
}

/** Links are passed over, since they could lead out of the allowed roots. */
export async function sstablesIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  const names = entries
    .filter((entry) => entry.isFile() && isSSTableName(entry.name))
    .map(({ name }) => name);
  return names.sort().map((name) => join(folder, name));
}

export async function requireSSTablesIn(folder: string): Promise<string[]> {
  const paths = await sstablesIn(folder).catch(({ code }: NodeJS.ErrnoException) => {
    throw new InvalidRequestError(`"sourceDir": ${folder} is not a folder that can be read (${code})`);
  });
  if (paths.length > 0) return paths;
  throw new InvalidRequestError(
    `"sourceDir": ${folder} holds no .sst file. Cassandra's own files cannot be imported.`,
  );
}

/**
 * Writes the files' rows and deletions to the table through the log, as any write goes. They keep their timestamps, so
 * an import that was cut off can simply be repeated. Nothing is written unless every file is sound and fits.
 */
export async function importFiles(
  found: readonly string[],
  table: Table,
  task: Task,
  context: Pick<OperationContext, 'cluster' | 'mutationLog' | 'schemas' | 'storage' | 'disk' | 'drain'>,
): Promise<{ paths: readonly string[]; response: z.output<typeof imported> }> {
  const { cluster, schemas, storage, disk, drain } = context;
  const writer = context.mutationLog.newWriter();
  const origin = originBytes(FROM_CQL);
  let [bytes, rows] = [0, 0];
  let paths = found;

  await Workbench.lend(task.signal, async (bench) => {
    paths = await filesFor(table, found, bench);
    for (const path of paths) bytes += (await stat(path)).size;
    task.enter('VERIFY', 0.5, () => bench.checkedBytes / bytes);
    for (const path of paths) {
      const { fault } = await bench.check(path, 'rows');
      if (fault !== undefined) throw new Error(`${fault}. Nothing was imported.`);
      rows += await bench.call('openImport', [path, table, cluster.grid.size]);
    }
    let sentBytes = 0;
    task.enter('IMPORT', 1, () => sentBytes / bytes);
    for (const path of paths) {
      await bench.call('openImport', [path, table, cluster.grid.size]);
      for (let batch; (batch = await bench.call('nextImportBatch', [])); sentBytes += batch.readBytes) {
        drain.refuseWrites();
        if (disk.stopsWrites)
          throw new Error('The data disk is past its fail threshold. Make room, and import again.');
        const entries = batch.mutations.map(({ partition, bytes }) => ({
          partition,
          kind: EntryKind.Mutations,
          payload: [origin, bytes],
        }));
        // Waiting here keeps the log short in front of other writes.
        await storage.appliedAll(task.signal);
        await writer.append(entries, task.signal);
      }
    }
  });
  await storage.appliedAll(task.signal);
  if (schemas.current.table(table.keyspace, table.name)?.id !== table.id)
    throw new Error(`${qualifiedName(table)} was truncated or dropped during the import`);
  return { paths, response: { files: paths.length, rows } };
}

/** A shard's folder mixes every table. Files of another name are taken only if there are no others. */
async function filesFor(
  table: Table,
  paths: readonly string[],
  bench: Workbench,
): Promise<readonly string[]> {
  const names: string[] = [];
  for (const path of paths) names.push(await bench.call('tableNameOf', [path]));
  const distinct = [...new Set(names)];
  if (distinct.length <= 1) return paths;
  const own = paths.filter((_, index) => names[index] === qualifiedName(table));
  if (own.length > 0) return own;
  throw new Error(
    `The files are of several tables (${distinct.slice(0, 10).join(', ')}), and none is ${qualifiedName(table)}. Give a folder with those of one.`,
  );
}
