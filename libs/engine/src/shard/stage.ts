import { type PartitionRun, partitionsOf } from '@varve/ring';
import { qualifiedName, type Table } from '@varve/schema';
import { CorruptionError } from '../errors';
import type { Folder } from '../world/world';
import { type Manifest, MANIFEST_NAME, type ManifestTable, readManifest } from './manifest';

/** The files that a table was restored with. A node's stage has only the log partitions that the node held at the time. */
export function stagedFor(table: Table, stage: Folder, run: PartitionRun): ManifestTable {
  const lack = (what: string): Error =>
    new CorruptionError(
      `${stage.pathOf(MANIFEST_NAME)} ${what}, and ${qualifiedName(table)} was restored from it`,
    );
  const manifest = manifestIfAny(stage);
  const staged = manifest?.tables.find(({ tableId }) => tableId === table.seed!.tableId);
  if (!staged) throw lack('is missing');
  const covered = new Set(manifest!.partitions.map(({ partition }) => partition));
  const uncovered = partitionsOf(run).find((partition) => !covered.has(partition));
  if (uncovered !== undefined) throw lack(`lacks log partition ${uncovered}`);
  return staged;
}

function manifestIfAny(stage: Folder): Manifest | undefined {
  try {
    return readManifest(stage);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}
