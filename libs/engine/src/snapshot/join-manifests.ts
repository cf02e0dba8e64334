import { type Manifest, type ManifestFile, newestSchema, partitionsUnder } from '../shard/manifest';
import { addWindow } from '../shard/windows';

/** The manifest of one shard that covers the ring, from those of all shards in ring order. */
export function joinManifests(manifests: readonly Manifest[]): Manifest {
  const schema = newestSchema(manifests);
  const tables = schema.tables.map(({ id: tableId }) => {
    const parts = manifests.flatMap(({ tables }) => tables.filter((table) => table.tableId === tableId));
    const files: ManifestFile[] = [];
    for (const { id, visible } of parts.flatMap((part) => part.files))
      addWindow(files, id, { first: visible[0], end: visible[1] });
    return { tableId, flushBytes: parts.reduce((sum, { flushBytes }) => sum + flushBytes, 0), files };
  });
  return { ...manifests[0], schema, partitions: partitionsUnder(schema, manifests), tables };
}
