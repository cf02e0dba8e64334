import type { OperationContext, RebuildOrder } from '../context';
import type { Task } from '../operation-type';

const POLL_MILLIS = 100;

/** As the task's last phases: has the shards that hold these log partitions replaced, and waits until the new ones serve. */
export async function rebuildShards(
  partitions: readonly number[],
  order: RebuildOrder,
  task: Task,
  { shards, replicas, ring, memberId }: Pick<OperationContext, 'shards' | 'replicas' | 'ring' | 'memberId'>,
): Promise<void> {
  const own = replicas.own!;
  task.enter('COPY', 0.95, () => own.storage.describe().copiedShare ?? 0);
  await shards.replace(partitions, order, task.signal);
  task.enter('CATCH_UP', 1);
  const isServed = (partition: number): boolean =>
    own.serves(partition) || !ring.current.heldBy(memberId).includes(partition);
  while (!partitions.every(isServed)) {
    await replicas.changed.nextWithin(POLL_MILLIS, task.signal);
    task.signal.throwIfAborted();
  }
}
