import { ConflictError, InvalidRequestError } from '@varve/cluster';
import { z } from 'zod';
import { operationType } from '../operation-type';
import { rebuildShards } from '../ring/rebuild-shards';

export const rebuild = operationType({
  type: 'rebuild',
  scope: 'node',
  resumes: true,
  description:
    "Replaces a storage node's shards with copies. A node begins this by itself for a shard that is damaged, or behind the log that is kept.",
  fields: z.looseObject({
    from: z
      .enum(['replica', 'backup'])
      .nullish()
      .describe('The one place to copy from. Without it, cluster.copy_from says which is tried first.'),
    logPartitions: z.array(z.int().min(0)).nullish().describe('Only the shards that hold these.'),
  }),
  isForSuperusers: true,
  plan({ from, logPartitions }, context) {
    const owned = context.ring.current.heldBy(context.memberId);
    if (owned.length === 0) throw new ConflictError('The node is not a member of the ring');
    const foreign = logPartitions?.find((partition) => !owned.includes(partition));
    if (foreign !== undefined)
      throw new InvalidRequestError(`"logPartitions": the node does not hold ${foreign}`);
    const order = { cause: 'requested', from: from ?? undefined } as const;
    return { run: (task) => rebuildShards(logPartitions ?? owned, order, task, context) };
  },
});
