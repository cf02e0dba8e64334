import { getPriority, setPriority } from 'node:os';
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises';
import {
  type CopyOptions,
  type Digest,
  DiskFolder,
  type Manifest,
  ShardCopy,
  uniqueIdAt,
  type World,
} from '@varve/engine';
import { type Fetched, type Offsets, RecordReader } from '@varve/log';
import { Slice } from '@varve/types';

const MEMTABLE_BYTES = 64 * 2 ** 20;
const CHUNK_CACHE_BYTES = 16 * 2 ** 20;
const BACK_OFF_MILLIS = 1000;
/** So little disturbs nobody, and on a busy machine would otherwise take seconds. */
const FOREGROUND_BYTES = 8 * 2 ** 20;
const BACKGROUND_NICENESS = 10;

export type CopyOrder = Pick<CopyOptions, 'run' | 'schema' | 'tableIds'>;

/** The thread on which a replica hashes its copies, one at a time. */
export class DigestHost {
  private copy!: ShardCopy;
  private hashedBytes = 0;

  /** The folder has the snapshot's files. */
  async open(snapshot: Manifest, folder: string, order: CopyOrder): Promise<void> {
    const files = DiskFolder.existing(folder);
    const options = { ...order, memtableBytes: MEMTABLE_BYTES, chunkCacheBytes: CHUNK_CACHE_BYTES };
    const scratch = await DiskFolder.at(files.pathOf(`copy-${order.run.first}`));
    this.copy = await ShardCopy.open(snapshot, files, options, worldIn(scratch));
  }

  /** Those of the log partitions that have yet to reach their ends, with their next offsets. */
  behind(ends: Offsets): Offsets {
    return new Map([...this.copy.nextOffsets()].filter(([partition, next]) => next < ends.get(partition)!));
  }

  /** The entries from `ends` on are left out. */
  async apply(batches: readonly Fetched[], ends: Offsets): Promise<void> {
    const reader = new RecordReader();
    for (const fetched of batches) {
      const { partition } = fetched;
      for (reader.open(fetched); reader.next() && reader.offset < ends.get(partition)!;)
        await this.copy.apply(
          partition,
          reader.offset,
          Slice.of(reader.bytes.subarray(reader.valueStart, reader.valueEnd)),
        );
    }
  }

  digest(tableIds: readonly number[], partition: number, nowSeconds: number): Digest[] {
    return tableIds.map((id) => this.copy.digest(id, partition, nowSeconds, (bytes) => this.count(bytes)));
  }

  close(): Promise<void> {
    return this.copy.close();
  }

  /** On Linux a priority is a thread's own, and elsewhere the whole process's. */
  private count(bytes: number): void {
    const wasInBackground = this.hashedBytes > FOREGROUND_BYTES;
    if ((this.hashedBytes += bytes) > FOREGROUND_BYTES && !wasInBackground && process.platform === 'linux')
      setPriority(Math.max(getPriority(), BACKGROUND_NICENESS));
  }
}

function worldIn(folder: DiskFolder): World {
  return {
    folder,
    stage(name) {
      throw new Error(`A copy begins with the newest schema, and so cannot meet the restore ${name}`);
    },
    uniqueId: () => uniqueIdAt(Date.now()),
    giveWay: nextTurn,
    paceCompaction: () => nextTurn(),
    backOff: () => delay(BACK_OFF_MILLIS),
    elapsedMillis: () => performance.now(),
  };
}
