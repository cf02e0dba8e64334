import type { Shards } from '../context';
import type { Task } from '../operation-type';

/** Side by side, and each to its end. It then throws the failures together, each with its shard. */
export async function onEachShard(shards: Shards, work: (shardId: number) => Promise<void>): Promise<void> {
  const { ids } = shards;
  const outcomes = await Promise.allSettled(ids.map(work));
  const failures = outcomes.flatMap((outcome, index) =>
    outcome.status === 'rejected'
      ? [new Error(`Shard ${ids[index]}: ${(outcome.reason as Error).message}`)]
      : [],
  );
  if (failures.length > 0) throw new AggregateError(failures, failures[0].message);
}

/** As a phase of the task. */
export function flushShards(shards: Shards, task: Task, until: number): Promise<void> {
  let flushedCount = 0;
  task.enter('FLUSH', until, () => flushedCount / shards.ids.length);
  return onEachShard(shards, async (shardId) => {
    await shards.flush(shardId);
    flushedCount++;
  });
}
