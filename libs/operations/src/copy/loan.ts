import { open, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { UnavailableError } from '@varve/cluster';
import { fileIdsOf, type Manifest, sstableName } from '@varve/engine';
import type { PartitionRun } from '@varve/ring';
import type { PartKind } from '../parts/part-kind';

/** Reads and writes share the connection, and wait for at most one block. */
export const BLOCK_BYTES = 2 ** 19;

export interface Lent {
  /** Of the start of the run that was asked for, as far as one shard has it. */
  readonly manifest: Manifest;
  readonly files: readonly { readonly id: string; readonly bytes: number }[];
}

export interface Loan {
  contents(): Lent;
  read(fileId: string, position: number): Promise<Uint8Array>;
}

/** A fresh checkpoint of one shard, set aside for another node to copy. Compaction goes on meanwhile. */
export const loan: PartKind<PartitionRun, Loan> = {
  kind: 'loan',
  open: (wanted, task, { shards, folders }, use) =>
    folders.withScratch(task.id, async (folder) => {
      const shardId = shards.ids.find(
        (id) => shards.runOf(id)!.first <= wanted.first && wanted.first < shards.runOf(id)!.end,
      );
      if (shardId === undefined)
        throw new UnavailableError(`It has no shard for log partition ${wanted.first}`);
      const run = { first: wanted.first, end: Math.min(wanted.end, shards.runOf(shardId)!.end) };
      // The copy then has the least to replay, and is past every restore that this shard has met.
      await shards.flush(shardId);
      const manifest = await shards.snapshot(folder, [run]);
      const pathOf = (id: string): string => join(folder, sstableName(id));
      const files = await Promise.all(
        fileIdsOf(manifest).map(async (id) => ({ id, bytes: (await stat(pathOf(id))).size })),
      );
      await use({
        contents: () => ({ manifest, files }),
        async read(fileId, position) {
          const lent = files.find(({ id }) => id === fileId);
          if (!lent) throw new Error(`The file ${fileId} is not among those lent`);
          const block = new Uint8Array(Math.min(BLOCK_BYTES, lent.bytes - position));
          const file = await open(pathOf(fileId));
          const { bytesRead } = await file.read(block, 0, block.length, position).finally(() => file.close());
          if (bytesRead < block.length) throw new Error(`${sstableName(fileId)} has been cut short`);
          return block;
        },
      });
    }),
};
