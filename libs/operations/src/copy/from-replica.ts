import { open } from 'node:fs/promises';
import { bytesOf, Throttle } from '@varve/backup';
import type { Replica } from '@varve/cluster';
import type { Manifest } from '@varve/engine';
import type { PartitionRun } from '@varve/ring';
import { Part } from '../parts/part';
import { IncomingFiles } from './incoming-files';
import { BLOCK_BYTES, loan } from './loan';
import type { CopyContext, CopyTask, Source } from './source';

export const fromReplica: Source = async (run, task, context) => {
  const failures: string[] = [];
  for (const replica of lendersOf(run, context)) {
    try {
      return await borrow(replica, run, task, context);
    } catch (error) {
      task.signal.throwIfAborted();
      failures.push(`${replica.node.peerAddress}: ${(error as Error).message}`);
    }
  }
  throw new Error(failures.join('; ') || 'No other replica serves them');
};

/** Each run begins with another, to spread the work, and always with the same, so that a copy which was cut off finds its files again. */
function lendersOf({ first }: PartitionRun, { ring, replicas, memberId }: CopyContext): Replica[] {
  const { current } = ring;
  const range = current.rangeOf(first);
  const lenders = replicas
    .among(range.replicas)
    .filter((other) => other.memberId !== memberId && other.serves(first));
  const start = current.ranges.indexOf(range) % lenders.length;
  return [...lenders.slice(start), ...lenders.slice(0, start)];
}

async function borrow(
  replica: Replica,
  run: PartitionRun,
  task: CopyTask,
  { settings, metrics, folders }: CopyContext,
): Promise<Manifest> {
  const part = Part.open(replica, loan, run, task.signal);
  try {
    const { manifest, files } = await part.call('contents');
    const throttle = new Throttle(settings['cluster.copy_throughput']);
    const allBytes = bytesOf(files);
    let comeBytes = 0;
    const onCome = (bytes: number): void =>
      task.report(manifest.partitions.length, (comeBytes += bytes) / allBytes);

    const fetch = async ({ id, bytes }: (typeof files)[number], path: string): Promise<void> => {
      const file = await open(path, 'w');
      try {
        for (let position = 0; position < bytes; position += BLOCK_BYTES) {
          const block = await part.call('read', id, position);
          await throttle.admit(block.length, task.signal);
          await file.writeFile(block);
          metrics.counter('varve_shard_copied_bytes').add(block.length, { from: 'replica' });
          onCome(block.length);
        }
        await file.sync();
      } finally {
        await file.close();
      }
    };
    await new IncomingFiles(folders.incoming).gather(files, fetch, ({ bytes }) => onCome(bytes), task.signal);
    return manifest;
  } finally {
    await part.close();
  }
}
