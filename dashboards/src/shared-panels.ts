import type { Chart, Check, Panel, Query } from './definition';
import { chosen, ratio } from './promql';

// What two or more dashboards show.

export const BY_INSTANCE = { by: 'instance' } as const;
/** Each node numbers its own shards. */
export const BY_SHARD = { by: ['instance', 'shard'] } as const;
export const BY_SOURCE = { by: 'source' } as const;

export function perInstance(promql: string): Query[] {
  return [{ promql, legend: '{{instance}}' }];
}

export function perShard(promql: string): Query[] {
  return [{ promql, legend: 'shard {{shard}} on {{instance}}' }];
}

export function perSource(promql: string): Query[] {
  return [{ promql, legend: '{{source}}' }];
}

/** For a sum in which every replica counts the same rows. The shares of the nodes that report add up to their copies. */
export function ofOneCopy(sum: string): string {
  return ratio(sum, `clamp_min(${chosen.total('varve_ring_share')}, 1)`);
}

/** A shared panel is a main one only on the dashboard where it says most. */
export function asMain(panel: Panel): Panel {
  return { ...panel, isMain: true };
}

export const LOG_CHECK: Check = {
  kind: 'check',
  title: 'Log',
  description: 'Whether Kafka, or the embedded log, can be reached. Nothing is written while it cannot.',
  promql: `sum(1 - ${chosen.lowest('varve_log_up', BY_INSTANCE)})`,
  fault: 'Unreachable',
};

export const REPLICAS_CHECK: Check = {
  kind: 'check',
  title: 'Replicas',
  description:
    'Whether every member of the ring is up, and serves all its ranges. `varve status` says which does not.',
  promql: `sum(1 - ${chosen.lowest('varve_ring_member_serving', { by: 'member' })})`,
  fault: 'Missing',
};

export const SOURCES_CHECK: Check = {
  kind: 'check',
  title: 'Sources',
  description:
    'Whether any source is held up by something that needs a person. `varve source list` says which.',
  promql: chosen.orZero(chosen.total('varve_source_failed')),
  fault: 'Failed',
};

export const SHARDS_CHECK: Check = {
  kind: 'check',
  title: 'Shards',
  description:
    "Whether flushing or compaction is failing on any shard. Look at the disk, and at the node's log.",
  promql: chosen.total('varve_storage_stalled'),
  fault: 'Stalled',
};

/** A write fails while a little is still free, since it must fit whole, and one record may write 8 MiB. */
export const LEAST_FREE_BYTES = 16 * 1024 * 1024;

export const DISK_CHECK: Check = {
  kind: 'check',
  title: 'Disk',
  description:
    "Whether any node's disk has run out of space, or its guardrail refuses writes and pauses ingest. Free some space.",
  promql: `${chosen.total('varve_disk_full')} + (${chosen.lowest('varve_disk_free_bytes')} < bool ${LEAST_FREE_BYTES})`,
  fault: 'Full',
};

export const SOURCE_DELAY: Chart = {
  kind: 'chart',
  title: 'Source lag in time',
  description: 'How far each source is behind its topic. If it keeps rising, it is paused, failed or outrun.',
  unit: 'seconds',
  queries: perSource(chosen.highest('varve_source_lag_seconds', BY_SOURCE)),
};

export const SHARD_DELAY: Chart = {
  kind: 'chart',
  title: 'Shard lag in time',
  description:
    'How far each shard is behind the mutation log. A CQL write waits as long for each replica that it needs.',
  unit: 'seconds',
  queries: perShard(chosen.highest('varve_storage_lag_seconds', BY_SHARD)),
};

export const THROTTLING: Chart = {
  kind: 'chart',
  title: 'Throttling',
  description: 'The share of time for which `source_rate` holds each source back. It drops nothing.',
  unit: 'fraction',
  queries: perSource(chosen.rate('varve_source_throttled_seconds', BY_SOURCE)),
};

export const DEAD_LETTERS: Chart = {
  kind: 'chart',
  title: 'Dead letters',
  description:
    'Records that were malformed, or over a fail threshold. `GET /sources/NAME/dead-letters` gives the reasons.',
  unit: 'per-second',
  queries: perSource(chosen.rate('varve_ingest_dead_letters', BY_SOURCE)),
};

export const VIOLATIONS: Chart = {
  kind: 'chart',
  title: 'Guardrail violations',
  description: 'Warnings, refusals, and what a threshold that only observes would have refused.',
  unit: 'per-second',
  queries: (['warn', 'fail', 'observe'] as const).map((level) => ({
    promql: chosen.orZero(chosen.rate('varve_guardrail_violations', { where: { level } })),
    legend: level,
  })),
};

export const STATEMENTS: Chart = {
  kind: 'chart',
  title: 'Statements',
  description: 'CQL statements that succeeded, by kind, and those that failed.',
  unit: 'per-second',
  queries: [
    { promql: chosen.rate('varve_queries', { by: 'kind', where: { outcome: 'ok' } }), legend: '{{kind}}' },
    {
      promql: chosen.orZero(chosen.rate('varve_queries', { where: { outcome: 'error' } })),
      legend: 'failed',
    },
  ],
};

export const APPEND_LATENCY: Chart = {
  kind: 'chart',
  title: 'Append latency',
  description: 'Time for an append to the mutation log to become durable. Every write waits for one.',
  unit: 'seconds',
  queries: [
    { promql: chosen.quantile(0.5, 'varve_log_append_duration_seconds'), legend: 'p50' },
    { promql: chosen.quantile(0.99, 'varve_log_append_duration_seconds'), legend: 'p99' },
  ],
};

export const SSTABLES_PER_READ: Chart = {
  kind: 'chart',
  title: 'SSTables per read',
  description: 'The files that an average read looks into. It rises when compaction falls behind.',
  unit: 'ratio',
  queries: perShard(chosen.average('varve_storage_read_sstables', 'varve_storage_reads', BY_SHARD)),
};

export const CACHE_HIT_RATE: Chart = {
  kind: 'chart',
  title: 'Cache hit rate',
  description:
    'Chunks found in the cache. If it is low and the cache is full, raise `storage.chunk_cache_size`.',
  unit: 'fraction',
  queries: perShard(chosen.share('varve_chunk_cache_hits', 'varve_chunk_cache_misses', BY_SHARD)),
};

export const DISK_SPACE: Chart = {
  kind: 'chart',
  title: 'Disk space',
  description:
    'Space that is used and free on each storage node. A compaction needs free space for its whole output.',
  unit: 'bytes',
  queries: [
    { promql: chosen.total('varve_disk_used_bytes', BY_INSTANCE), legend: 'used on {{instance}}' },
    { promql: chosen.total('varve_disk_free_bytes', BY_INSTANCE), legend: 'free on {{instance}}' },
  ],
};
