import { copyFile, link, open } from 'node:fs/promises';
import { join } from 'node:path';
import {
  DiskFolder,
  fileIdsOf,
  type Manifest,
  replaceManifest,
  spreadOverRing,
  sstableName,
  uniqueIdAt,
} from '@varve/engine';

/**
 * Fills a stage durably with the manifest's files, from which each shard takes its part when it meets the restore in the log.
 * They get new ids, because the shards may still have them under the old ones.
 */
export async function fillStage(path: string, manifest: Manifest, from: string): Promise<void> {
  const stage = await DiskFolder.at(path);
  const tables = [];
  // A shard takes its part of `flushBytes` as if the stage covered the ring.
  for (const table of spreadOverRing(manifest).tables) {
    const newIds = new Map(fileIdsOf({ tables: [table] }).map((id) => [id, uniqueIdAt(Date.now())]));
    for (const [id, newId] of newIds)
      await linkOrCopy(join(from, sstableName(id)), stage.pathOf(sstableName(newId)));
    tables.push({ ...table, files: table.files.map((file) => ({ ...file, id: newIds.get(file.id)! })) });
  }
  await replaceManifest(stage, { ...manifest, tables });
}

/** Not every file system has hard links. */
export async function linkOrCopy(from: string, to: string): Promise<void> {
  try {
    await link(from, to);
  } catch {
    await copyFile(from, to);
    const copy = await open(to, 'r+');
    await copy.sync().finally(() => copy.close());
  }
}
