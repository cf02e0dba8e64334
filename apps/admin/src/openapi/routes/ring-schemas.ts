import { z } from 'zod';
import { count, named } from '../route';

const memberIds = (description: string): z.ZodArray<z.ZodString> => z.array(z.string()).describe(description);
const share = z.number().min(0).max(1);

export const partitionRun = {
  first: count('Its first log partition.'),
  end: count('One more than its last.'),
};

const member = z
  .object({
    id: z.string().describe('It is kept in the data folder, and so outlasts a restart.'),
    address: named('Of its peer port, as of its last start. Empty if it has none.', '10.0.0.1:7100'),
    rack: z.string(),
    state: z.enum(['normal', 'joining', 'leaving']),
    status: z.enum(['up', 'down']).describe('Whether the node that answers can reach it.'),
    isServing: z.boolean().describe('Whether it has answered, and serves reads for all its log partitions.'),
    tokens: z.array(z.string()).describe("Cassandra's: each is the last token of a range."),
    logPartitions: z.array(z.int()).describe('Those that it is a replica of, or will be once it has joined.'),
    share: share.describe('Their part of the ring.'),
    sstableBytes: count('On disk. Null if it has not answered.').nullable(),
    lag: count('Entries of the mutation log still to be applied. Null if it has not answered.').nullable(),
    copiedShare: share.nullable().describe('Of the files that it is copying. Null if it lacks none.'),
    message: z.string().optional().describe('Why it does not serve, or does not get on.'),
  })
  .meta({ id: 'Member' });

export const ring = z
  .object({
    version: count('It rises with each change. 0 until the first storage node has started.'),
    replicationFactor: count('A range has that many replicas, if there are that many members.').nullable(),
    change: z
      .object({
        joining: z.string().optional(),
        leaving: z.string().optional(),
        step: z.enum(['copying', 'switching']),
      })
      .nullable()
      .describe("The change under way, by members' ids. With both, one replaces the other."),
    members: z.array(member),
    ranges: z.array(
      z.object({
        ...partitionRun,
        replicas: memberIds("Members' ids."),
        serving: memberIds('Those of them that serve reads for all of it.'),
        next: memberIds('Its replicas after the change under way, if they differ.').optional(),
      }),
    ),
  })
  .meta({ id: 'Ring' });
