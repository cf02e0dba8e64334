import { z } from 'zod';
import { TABLES } from '../locks';
import { operationType } from '../operation-type';
import { flushShards } from '../tables/each-shard';

export const drain = operationType({
  type: 'drain',
  scope: 'node',
  description:
    "Stops a storage node's sources and CQL writes until it is restarted, applies the log, and flushes. Reads go on.",
  fields: z.looseObject({}),
  isDestructive: true,
  plan: (_, { nodes, events, health, shards }) => ({
    locks: { exclusive: [TABLES] },
    async run(task) {
      task.enter('DRAIN', 0.2);
      await events.emit('storage.drained', { nodeId: nodes.self.id });
      if (health.outage === undefined) await shards.appliedAll(task.signal);
      await flushShards(shards, task, 1);
    },
  }),
});
