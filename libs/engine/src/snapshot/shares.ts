import { type PartitionRun, runsOf } from '@varve/ring';
import type { Manifest } from '../shard/manifest';
import { emptyPartition } from '../shard/partition-state';
import { withinRuns } from '../shard/windows';
import { joinManifests } from './join-manifests';

// A share is a manifest of some log partitions, which need not be neighbours.

export function runsIn({ partitions }: Manifest): PartitionRun[] {
  return runsOf(partitions.map(({ partition }) => partition));
}

/** From shares in any order, which have each log partition once between them. */
export function joinShares(shares: readonly Manifest[]): Manifest {
  const pieces = shares.flatMap((share) => runsIn(share).map((run) => withinRuns(share, [run])));
  return joinManifests(
    pieces.sort((left, right) => left.partitions[0].partition - right.partitions[0].partition),
  );
}

/** As the manifest of a shard that covers the ring, and has had no entry in the other log partitions. */
export function spreadOverRing(share: Manifest): Manifest {
  const { gridSize, partitions, tables } = share;
  const own = new Map(partitions.map((state) => [state.partition, state]));
  return {
    ...share,
    partitions: Array.from(
      { length: gridSize },
      (_, partition) => own.get(partition) ?? emptyPartition(partition),
    ),
    tables: tables.map((table) => ({
      ...table,
      flushBytes: Math.round((table.flushBytes * gridSize) / partitions.length),
    })),
  };
}
