import { ROLES } from '@varve/config';
import { z } from 'zod';
import { count, named, ok, type RouteGroup } from '../route';
import { partitionRun, ring } from './ring-schemas';
import { source } from './source-routes';

const version = named('Of Varve.', '0.1.0');

const shard = z
  .object({
    node: z.string().describe("Its member's id."),
    id: z.int().describe('Among the shards of that member.'),
    ...partitionRun,
    state: z
      .enum(['catching-up', 'running', 'stalled'])
      .describe('`stalled`: flushing or compaction is failing.'),
    message: z.string().optional().describe('Why it has stalled.'),
    lag: count('Entries of the mutation log that are still to be applied.'),
    rows: count('Writes applied since the start.'),
    memtableBytes: count('Not yet flushed.'),
    sstables: count('Of all tables.'),
    sstableBytes: count('On disk.'),
    flushes: count('Since the start.'),
    compactions: count('Since the start.'),
    pendingCompactions: count('Due or running.'),
  })
  .meta({ id: 'Shard' });

const reachability = z.object({
  state: z.enum(['up', 'down']),
  message: z.string().optional().describe('Why it is down.'),
});

const status = z
  .object({
    version,
    cluster: named('Its name.', 'varve'),
    log: reachability.extend({ kind: z.enum(['kafka', 'embedded']) }),
    catalog: reachability,
    storage: z.object({
      state: z
        .enum(['up', 'degraded', 'down'])
        .describe('`degraded`: a member does not serve. `down`: some range has no replica alive.'),
      message: z.string().optional().describe('Who is missing.'),
      pendingCompactions: count('Of all shards.'),
      shards: z.array(shard).describe('Of the storage nodes that answer.'),
    }),
    ring,
    sources: z.array(source),
  })
  .meta({ id: 'Status' });

const topology = z
  .object({
    cluster: named('Its name.', 'varve'),
    self: named('The id of the node that answers, whose view this is.', 'admin-5f0c1a9e'),
    cqlPort: z.int().nullable().describe('Where that node serves drivers. Null without the query role.'),
    logPartitions: count('Of the mutation log.'),
    ring,
    nodes: z.array(
      z.object({
        id: named('New at each start.', 'storage-8d21c7b4'),
        roles: z.array(z.enum(ROLES)),
        version,
        memberId: z.string().nullable().describe('Its place on the ring. Null without the storage role.'),
        rack: z.string().nullable(),
        ...reachability.shape,
        cqlAddress: z.string().nullable().describe('Where drivers reach it. Null unless it serves them.'),
        peerAddress: z.string().nullable().describe('Null for a node that has no peer port.'),
        httpUrl: z.string().nullable().describe('Null until it listens.'),
        shards: z.array(
          shard.pick({ id: true, first: true, end: true, state: true, lag: true }).extend({
            lagSeconds: z.number().describe('How long the oldest of those entries has waited.'),
          }),
        ),
      }),
    ),
    sources: z.array(
      z.object({
        name: z.string(),
        lag: count('Records that are still to be ingested.'),
        lagSeconds: z.number().describe('The age of the oldest of them.'),
      }),
    ),
  })
  .meta({ id: 'Topology' });

export const STATUS_ROUTES: RouteGroup = {
  name: 'Status',
  description: 'How the cluster and this node stand.',
  routes: [
    {
      id: 'getStatus',
      method: 'get',
      path: '/status',
      summary: 'Show the log, the catalog, the ring, the shards and the sources',
      reply: ok('As of now.', status),
    },
    {
      id: 'getTopology',
      method: 'get',
      path: '/topology',
      summary: 'Show the ring, the nodes with their roles and shards, and the lag',
      reply: ok('As this node sees them now.', topology),
    },
    {
      id: 'getVersion',
      method: 'get',
      path: '/version',
      summary: 'Show the version',
      reply: ok("This node's.", z.object({ version })),
    },
    {
      id: 'checkLive',
      method: 'get',
      path: '/health/live',
      summary: 'Check that the node listens',
      reply: ok('It does.', z.object({ status: z.literal('live') })),
    },
    {
      id: 'checkReady',
      method: 'get',
      path: '/health/ready',
      summary: 'Check that the node can serve',
      description:
        'Storage and query are ready while reads can be answered, even if the log is down. Without either, ingest needs the log, and admin the catalog.',
      reply: ok('It can.', z.object({ status: z.literal('ready') })),
      refusals: { 503: 'It is starting or stopping, or lacks what the message names.' },
    },
    {
      id: 'getMetrics',
      method: 'get',
      path: '/metrics',
      summary: "Scrape this node's metrics",
      reply: {
        status: 200,
        description: "Prometheus text. Varve's own names begin with `varve_`.",
        content: { 'text/plain': z.string() },
      },
    },
  ],
};
