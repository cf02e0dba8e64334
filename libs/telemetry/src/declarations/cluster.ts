import type { MetricDeclaration } from './declaration';

export const CLUSTER_METRICS = [
  {
    name: 'varve_ring_members',
    kind: 'observed-gauge',
    labels: ['state', 'status'],
    description: 'Storage nodes on the ring. One node reports it.',
  },
  {
    name: 'varve_ring_member_serving',
    kind: 'observed-gauge',
    labels: ['member'],
    description:
      '1 while a member serves all its ranges, and otherwise 0. One node reports it, for all but a joining one.',
  },
  {
    name: 'varve_ring_log_partitions',
    kind: 'observed-gauge',
    labels: ['serving'],
    description: 'Log partitions, by how many of their replicas serve. One node reports it.',
  },
  {
    name: 'varve_ring_version',
    kind: 'observed-gauge',
    labels: [],
    description: 'The version of the ring that this node goes by.',
  },
  {
    name: 'varve_ring_share',
    kind: 'observed-gauge',
    labels: [],
    description: 'The part of the ring that this storage node is a replica of, from 0 to 1.',
  },
  {
    name: 'varve_catalog_up',
    kind: 'observed-gauge',
    labels: [],
    description: '1 while this node can reach the catalog, and otherwise 0.',
  },
  {
    name: 'varve_log_retained_entries',
    kind: 'observed-gauge',
    labels: [],
    description: 'Entries that the mutation log holds. One node reports it.',
  },
  {
    name: 'varve_replica_hedged_reads',
    kind: 'counter',
    labels: [],
    description: 'Reads that went to one more replica, because the first was slow or failed.',
  },
  {
    name: 'varve_consistency_failures',
    kind: 'counter',
    labels: ['reason'],
    description:
      'Statements that had too few replicas: alive (`unavailable`), or answering in time (`timeout`).',
  },
  {
    name: 'varve_shard_copied_bytes',
    kind: 'counter',
    labels: ['from'],
    description:
      'Bytes of SSTables that this node has copied for its shards, from a `replica` or a `backup`.',
  },
  {
    name: 'varve_shard_rebuilds',
    kind: 'counter',
    labels: ['cause'],
    description:
      'Shards that were given up to be copied anew: `damaged`, `behind` the log that is kept, or `requested`.',
  },
  {
    name: 'varve_replica_differences',
    kind: 'counter',
    labels: [],
    description:
      'Log partitions of a table in which a `compare` that this node ran has found its replicas to differ.',
  },
] as const satisfies readonly MetricDeclaration[];
