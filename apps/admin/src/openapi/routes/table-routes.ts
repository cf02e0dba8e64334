import { z } from 'zod';
import { count, named, ok, type RouteGroup } from '../route';

const place = (description: string): z.ZodNumber =>
  z.number().min(0).max(1).describe(`${description}, as a fraction of the ring.`);

const table = z
  .object({
    keyspace: z.string(),
    name: z.string(),
    columns: z.array(
      z.object({
        name: z.string(),
        type: named('As in CQL.', 'text'),
        kind: z.enum(['partition', 'clustering', 'static', 'regular']),
      }),
    ),
    sstables: count('On all the storage nodes that answer.'),
    bytes: count('Of one copy: each range counts with the mean of its replicas.'),
    diskBytes: count('Of all those files, so every replica counts.'),
  })
  .meta({ id: 'Table' });

const sstable = z
  .object({
    id: z.string(),
    level: count('Of compaction. Level 0 holds files as dense as a flush.'),
    bytes: count('On disk.'),
    rows: count('As stored, deleted ones included.'),
    firstPlace: place('Its first token'),
    lastPlace: place('Its last token'),
  })
  .meta({ id: 'SSTable' });

const shard = z.object({
  node: z.string().describe("Its member's id."),
  address: z.string().describe("That member's peer address, or its id if it has none."),
  id: z.int().describe('Among the shards of that member.'),
  firstPlace: place('Where the shard begins'),
  endPlace: place('Where it ends'),
  files: z.array(sstable),
});

export const TABLE_ROUTES: RouteGroup = {
  name: 'Tables',
  description: 'Tables and their files. CQL creates and changes them.',
  routes: [
    {
      id: 'listTables',
      method: 'get',
      path: '/tables',
      summary: 'List the tables',
      reply: ok('By keyspace and name.', z.array(table)),
    },
    {
      id: 'getTable',
      method: 'get',
      path: '/tables/{keyspace}/{table}',
      summary: "Show a table's SSTables",
      parameters: {
        path: z.object({
          keyspace: named('In its exact case, without quotes.', 'demo'),
          table: named('In its exact case, without quotes.', 'flights'),
        }),
      },
      reply: ok(
        'The table, and its files in each shard of each storage node that answers.',
        table.extend({ shards: z.array(shard) }).meta({ id: 'TableFiles' }),
      ),
      refusals: { 404: 'There is no such table.' },
    },
  ],
};
