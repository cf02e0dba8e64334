import type { Check, Dashboard } from './definition';
import { chosen } from './promql';
import { BY_INSTANCE, LOG_CHECK, ofOneCopy, perInstance, REPLICAS_CHECK } from './shared-panels';

// Nodes that are cut off from each other each report the ring, so its figures are the highest, and never a sum.

function partitionsServedBy(serving: 'minority' | 'none'): string {
  return chosen.highest('varve_ring_log_partitions', { where: { serving } });
}

const CHECKS: readonly Check[] = [
  REPLICAS_CHECK,
  {
    kind: 'check',
    title: 'Quorum',
    description:
      'Whether a majority of the replicas serves every log partition. Where none does, `QUORUM` reads and writes fail.',
    promql: `${partitionsServedBy('minority')} + ${partitionsServedBy('none')}`,
    fault: 'Lost',
  },
  {
    kind: 'check',
    title: 'Catalog',
    description:
      'Whether every node reaches the catalog. Reads and writes go on without it, but the schema and the ring cannot change.',
    promql: `sum(1 - ${chosen.lowest('varve_catalog_up', BY_INSTANCE)})`,
    fault: 'Unreachable',
  },
  LOG_CHECK,
];

export const CLUSTER: Dashboard = {
  name: 'cluster',
  title: 'Cluster',
  description: 'Whether every range has its replicas, how they share the work, and how the ring changes.',
  rows: [
    { question: 'Is anything wrong?', panels: CHECKS.map((check) => ({ ...check, isMain: true })) },
    {
      question: 'Does every range have its replicas?',
      panels: [
        {
          kind: 'chart',
          title: 'Members',
          description: 'Storage nodes on the ring. `varve status` names them.',
          isMain: true,
          unit: 'count',
          queries: [
            {
              promql: `${chosen.highest('varve_ring_members', { by: ['state', 'status'] })} > 0`,
              legend: '{{state}}, {{status}}',
            },
          ],
        },
        {
          kind: 'chart',
          title: 'Log partitions by serving replicas',
          description:
            'With a majority, `ALL` fails. With a minority, `QUORUM` does too. With none, every read does.',
          isMain: true,
          unit: 'count',
          queries: [
            { promql: chosen.highest('varve_ring_log_partitions', { by: 'serving' }), legend: '{{serving}}' },
          ],
        },
        {
          kind: 'chart',
          title: 'Replica lag',
          description: "How far each node's slowest shard is behind the mutation log.",
          isMain: true,
          unit: 'seconds',
          queries: perInstance(chosen.highest('varve_storage_lag_seconds', BY_INSTANCE)),
        },
      ],
    },
    {
      question: 'Do clients notice?',
      panels: [
        {
          kind: 'chart',
          title: 'Consistency failures',
          description:
            'Statements for whose consistency level too few replicas were alive, or answered in time.',
          isMain: true,
          unit: 'per-second',
          queries: [
            { promql: chosen.rate('varve_consistency_failures', { by: 'reason' }), legend: '{{reason}}' },
          ],
        },
        {
          kind: 'chart',
          title: 'Hedged reads',
          description: 'Reads that went to one more replica, because the first was slow or failed.',
          unit: 'per-second',
          queries: [{ promql: chosen.rate('varve_replica_hedged_reads'), legend: 'hedged' }],
        },
        {
          kind: 'chart',
          title: 'Differences between replicas',
          description:
            'Each table and log partition in which `varve compare` has found them, since the processes started.',
          unit: 'count',
          queries: [{ promql: chosen.orZero(chosen.total('varve_replica_differences')), legend: 'found' }],
        },
      ],
    },
    {
      question: 'Is the work shared evenly?',
      panels: [
        {
          kind: 'chart',
          title: 'Share of the ring',
          description: 'What each node is a replica of. The shares add up to the number of copies.',
          unit: 'fraction',
          queries: perInstance(chosen.total('varve_ring_share', BY_INSTANCE)),
        },
        {
          kind: 'chart',
          title: 'SSTables by node',
          description: 'The size of the live files on each node, and of one copy of all the data.',
          isMain: true,
          unit: 'bytes',
          queries: [
            ...perInstance(chosen.total('varve_sstable_bytes', BY_INSTANCE)),
            { promql: ofOneCopy(chosen.total('varve_sstable_bytes')), legend: 'one copy' },
          ],
        },
        {
          kind: 'chart',
          title: 'Reads by node',
          description:
            "Reads that each node's shards answered. A node prefers its own, so this follows the clients.",
          unit: 'per-second',
          queries: perInstance(chosen.rate('varve_storage_reads', BY_INSTANCE)),
        },
      ],
    },
    {
      question: 'Is the ring changing?',
      panels: [
        {
          kind: 'chart',
          title: 'Ring version',
          description: 'The version that each process goes by. They should agree within a second.',
          unit: 'count',
          queries: perInstance(chosen.highest('varve_ring_version', BY_INSTANCE)),
        },
        {
          kind: 'chart',
          title: 'Copying',
          description:
            'SSTables fetched for new and rebuilt shards. `cluster.copy_throughput` holds each node back.',
          isMain: true,
          unit: 'bytes-per-second',
          queries: [
            { promql: chosen.rate('varve_shard_copied_bytes', { by: 'from' }), legend: 'from a {{from}}' },
          ],
        },
        {
          kind: 'chart',
          title: 'Rebuilt shards',
          description:
            'Since the processes started: for damage, for being behind the log that is kept, or on request.',
          unit: 'count',
          queries: [{ promql: chosen.total('varve_shard_rebuilds', { by: 'cause' }), legend: '{{cause}}' }],
        },
        {
          kind: 'chart',
          title: 'Retained log',
          description:
            'Entries that the mutation log holds. It grows while a member is down, up to `cluster.max_absence`, and with `backup.log_retention`.',
          isMain: true,
          unit: 'count',
          queries: [{ promql: chosen.highest('varve_log_retained_entries'), legend: 'entries' }],
        },
      ],
    },
  ],
};
