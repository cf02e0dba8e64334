import { lengthOf, type PartitionRun } from '@varve/ring';
import { Schema } from '@varve/schema';
import { CorruptionError } from '../errors';
import { sstableName } from '../sstable/sstable';
import type { Folder, World } from '../world/world';
import { FileSet, type ShardIdentity } from './file-set';
import { LiveFile } from './live-file';
import {
  MANIFEST_NAME,
  type ManifestFile,
  type ManifestTable,
  newestSchema,
  partitionsUnder,
  readManifest,
  replaceManifest,
} from './manifest';
import { addWindow, common } from './windows';

export interface Ancestor {
  readonly run: PartitionRun;
  readonly folder: Folder;
}

/**
 * Fills a new shard's folder from the closed shards that held its log partitions, given in ring order. Their files
 * are linked and none is rewritten: one that reaches outside the new shard is shared, and visible only in part.
 * The ancestors stay as they were, so a crash loses nothing.
 */
export async function deriveShard(
  identity: ShardIdentity,
  folder: Folder,
  ancestors: readonly Ancestor[],
  stages: Pick<World, 'stage'>,
): Promise<void> {
  const { clusterTag, grid, run } = identity;
  const sets: FileSet[] = [];
  try {
    for (const ancestor of ancestors) {
      if (!readManifest(ancestor.folder))
        throw new CorruptionError(`${ancestor.folder.pathOf(MANIFEST_NAME)} is missing`);
      sets.push(await FileSet.open(ancestor.folder, { ...identity, run: ancestor.run }));
    }
    const schema = newestSchema(sets.map((set) => set.checkpoint));
    // The new shard has passed any restore that one of its ancestors has.
    for (const set of sets) {
      const { nextTableId } = new Schema(set.checkpoint.schema);
      for (const table of schema.tables) if (table.id >= nextTableId) set.seed(table, stages);
    }
    const partitions = partitionsUnder(
      schema,
      sets.map((set) => set.checkpoint),
    ).filter(({ partition }) => partition >= run.first && partition < run.end);

    for (const name of folder.list()) await folder.remove(name);
    const linked = new Set<string>();
    const tables = schema.tables.map(({ id: tableId }): ManifestTable => {
      const files: ManifestFile[] = [];
      let flushBytes = 0;
      ancestors.forEach((ancestor, index) => {
        const inherited = sets[index].of(tableId);
        flushBytes += (inherited.flushBytes * lengthOf(common(ancestor.run, run))) / lengthOf(ancestor.run);
        for (const { sstable, visible } of inherited.files) {
          const window = common(visible, run);
          if (new LiveFile(sstable, window, identity).isEmpty) continue;
          if (!linked.has(sstable.id)) folder.link(ancestor.folder, sstableName(sstable.id));
          linked.add(sstable.id);
          addWindow(files, sstable.id, window);
        }
      });
      return { tableId, flushBytes: Math.round(flushBytes), files };
    });
    await replaceManifest(folder, { clusterTag, gridSize: grid.size, schema, partitions, tables });
  } finally {
    for (const set of sets) set.close();
  }
}
