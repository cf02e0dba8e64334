import { Grid, type PartitionRun } from '@varve/ring';
import type { SchemaSnapshot } from '@varve/schema';
import type { Slice } from '@varve/types';
import { type KeySpan, tokenBound } from '../key/key-span';
import { MICROS_PER_SECOND } from '../row/row-codec';
import { fileIdsOf, type Manifest, replaceManifest } from '../shard/manifest';
import { Shard, type ShardOptions } from '../shard/shard';
import { withinRuns } from '../shard/windows';
import { sstableName } from '../sstable/sstable';
import type { Folder, World } from '../world/world';
import { type Digest, LiveDigest } from './live-digest';

/** Where one log partition stands in a snapshot. */
export interface Standing {
  readonly partition: number;
  readonly nextOffset: number;
  readonly clockMicros: number;
}

/** The earliest state that every snapshot can be brought to. */
export interface MeetingPoint {
  /** By log partition. */
  readonly offsets: ReadonlyMap<number, number>;
  /** No snapshot lacks a cell that is alive then, since compaction expires only by its checkpoint's clock. */
  readonly nowSeconds: number;
}

export interface CopyOptions extends Pick<ShardOptions, 'run' | 'memtableBytes' | 'chunkCacheBytes'> {
  /**
   * As new as any replica's snapshot. Its own would not do: a shard follows whichever of its log partitions is furthest, so
   * replicas at one offset may still differ in the columns that they show.
   */
  readonly schema: SchemaSnapshot;
  /** Each is in that schema, and was in the snapshot's too. */
  readonly tableIds: readonly number[];
}

export function meetingPointOf(standings: readonly Standing[]): MeetingPoint {
  const offsets = new Map<number, number>();
  let latestMicros = 0;
  for (const { partition, nextOffset, clockMicros } of standings) {
    offsets.set(partition, Math.max(nextOffset, offsets.get(partition) ?? 0));
    latestMicros = Math.max(latestMicros, clockMicros);
  }
  return { offsets, nowSeconds: Math.floor(latestMicros / MICROS_PER_SECOND) };
}

/** A run of a snapshot, in a scratch shard that can be brought to a meeting point and hashed there. It compacts nothing. */
export class ShardCopy {
  private constructor(
    private readonly shard: Shard,
    private readonly grid: Grid,
  ) {}

  /** `files` has the snapshot's, and stays as it is. The world's own folder is empty. */
  static async open(
    snapshot: Manifest,
    files: Folder,
    options: CopyOptions,
    world: World,
  ): Promise<ShardCopy> {
    const { run, schema, memtableBytes, chunkCacheBytes } = options;
    const wanted = new Set(options.tableIds);
    const tables = snapshot.tables.filter(({ tableId }) => wanted.has(tableId));
    const manifest = withinRuns({ ...snapshot, schema, tables }, [run]);
    for (const id of fileIdsOf(manifest)) world.folder.link(files, sstableName(id));
    await replaceManifest(world.folder, manifest);
    const grid = new Grid(snapshot.gridSize);
    const shardOptions: ShardOptions = {
      clusterTag: snapshot.clusterTag,
      grid,
      run,
      memtableBytes,
      chunkCacheBytes,
      placement: { cuts: [], hasReplicas: true },
      holdsOnly: ({ id }) => wanted.has(id),
    };
    return new ShardCopy(await Shard.open(shardOptions, world), grid);
  }

  /** By log partition. */
  nextOffsets(): Map<number, number> {
    return this.shard.nextOffsets();
  }

  /** It writes to the entry's bytes. */
  async apply(partition: number, offset: number, entry: Slice): Promise<void> {
    const { shard } = this;
    if (!shard.hasRoom) await shard.flush();
    shard.apply(partition, offset, entry);
    shard.forgetRefusals();
  }

  /** `onPage` is told the bytes of each page that has been hashed. */
  digest(tableId: number, partition: number, nowSeconds: number, onPage?: (bytes: number) => void): Digest {
    const { shard, grid } = this;
    const digest = new LiveDigest();
    let spans: readonly KeySpan[] = [spanOf(grid, { first: partition, end: partition + 1 })];
    while (spans.length > 0) {
      const page = shard.read({
        tableId,
        spans,
        nowSeconds,
        reversed: false,
        maxRows: Infinity,
        countOnly: false,
      });
      digest.add(page.entries);
      onPage?.(page.entries.length);
      spans = page.remaining;
    }
    return digest.finish();
  }

  close(): Promise<void> {
    return this.shard.close();
  }
}

function spanOf(grid: Grid, { first, end }: PartitionRun): KeySpan {
  return { start: tokenBound(grid.firstToken(first)), end: tokenBound(grid.firstToken(end)) };
}
