import { CatalogError } from '@varve/catalog';
import { emptyManifest, type Manifest } from '@varve/engine';
import { LogUnavailableError } from '@varve/log';
import { describeRuns, type PartitionRun, partitionsOf } from '@varve/ring';
import { fromBackup } from './from-backup';
import { fromReplica } from './from-replica';
import { refuseLaterRestore } from './later-restore';
import type { CopyContext, Source } from './source';

/** Nothing but the log itself, while it still has its first entries. */
const fromNothing: Source = async (run, _, { log, cluster, catalog }) => {
  const bounds = await log.bounds(cluster.mutationTopic);
  if (partitionsOf(run).some((partition) => bounds[partition].start > 0))
    throw new Error('The log has been trimmed, and cannot be replayed from its start');
  const manifest = emptyManifest({ clusterTag: cluster.tag, grid: cluster.grid, run });
  await refuseLaterRestore(manifest, 'the start of the log', catalog);
  return manifest;
};

const SOURCES = { replica: fromReplica, backup: fromBackup, log: fromNothing };

export type SourceName = keyof typeof SOURCES;

/** Every source has been tried. */
export class NoSourceError extends Error {
  override readonly name = 'NoSourceError';

  constructor(
    readonly run: PartitionRun,
    reasons: readonly string[],
  ) {
    super([`Log partitions ${describeRuns([run])} cannot be copied`, ...reasons].join('. '));
  }
}

/**
 * Brings the files of a run to the incoming folder, piece by piece, each from the first of the sources that can give it.
 * Returns a manifest for each piece, in order. `onProgress` is told how many log partitions that amounts to so far.
 */
export async function copyRun(
  run: PartitionRun,
  {
    sources,
    signal,
    onProgress,
  }: { sources: readonly SourceName[]; signal: AbortSignal; onProgress: (partitionCount: number) => void },
  context: CopyContext,
): Promise<Manifest[]> {
  const pieces: Manifest[] = [];
  for (let { first } = run; first < run.end; first += pieces.at(-1)!.partitions.length) {
    const rest = { first, end: run.end };
    const report = (count: number, doneShare: number): void =>
      onProgress(rest.first - run.first + count * doneShare);
    const reasons: string[] = [];
    let piece: Manifest | undefined;
    for (const name of sources) {
      piece ??= await SOURCES[name](rest, { signal, report }, context).catch((error: Error) => {
        signal.throwIfAborted();
        if (error instanceof LogUnavailableError || error instanceof CatalogError) throw error;
        return void reasons.push(error.message);
      });
    }
    if (!piece) throw new NoSourceError(rest, reasons);
    pieces.push(piece);
  }
  return pieces;
}
