import { lengthOf, type PartitionRun } from '@varve/ring';
import type { Manifest, ManifestFile } from './manifest';

// A file's window is the run of log partitions whose tokens are read from it.

export function common(left: PartitionRun, right: PartitionRun): PartitionRun {
  const first = Math.max(left.first, right.first);
  return { first, end: Math.max(first, Math.min(left.end, right.end)) };
}

/** Call it in ring order. A file that a split had shared becomes whole again. */
export function addWindow(files: ManifestFile[], id: string, { first, end }: PartitionRun): void {
  const neighbour = files.findIndex((file) => file.id === id && file.visible[1] === first);
  if (neighbour < 0) files.push({ id, visible: [first, end] });
  else files[neighbour] = { id, visible: [files[neighbour].visible[0], end] };
}

/** The part of a manifest that is in the runs, which are ascending. */
export function withinRuns(manifest: Manifest, runs: readonly PartitionRun[]): Manifest {
  const partitions = manifest.partitions.filter(({ partition }) =>
    runs.some(({ first, end }) => partition >= first && partition < end),
  );
  const tables = manifest.tables.map(({ tableId, flushBytes, files }) => {
    const kept: ManifestFile[] = [];
    for (const run of runs) {
      for (const { id, visible } of files) {
        const window = common({ first: visible[0], end: visible[1] }, run);
        if (lengthOf(window) > 0) addWindow(kept, id, window);
      }
    }
    return {
      tableId,
      flushBytes: Math.round((flushBytes * partitions.length) / manifest.partitions.length),
      files: kept,
    };
  });
  return { ...manifest, partitions, tables };
}
