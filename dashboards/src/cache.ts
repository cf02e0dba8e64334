import type { Dashboard } from './definition';
import { chosen, ratio } from './promql';
import { asMain, BY_SHARD, CACHE_HIT_RATE, perShard } from './shared-panels';

export const CACHE: Dashboard = {
  name: 'cache',
  title: 'Cache',
  description: 'Whether the chunk cache and the Bloom filters keep reads off the disk.',
  rows: [
    {
      question: 'Does the cache help?',
      panels: [
        {
          kind: 'figure',
          title: 'Hit rate now',
          description: 'Chunks found in the cache, over all shards. It is empty while no SSTable is read.',
          unit: 'fraction',
          promql: chosen.share('varve_chunk_cache_hits', 'varve_chunk_cache_misses'),
        },
        {
          kind: 'figure',
          title: 'Cached',
          description: 'Memory that cached chunks hold, on all nodes.',
          unit: 'bytes',
          promql: chosen.total('varve_chunk_cache_bytes'),
        },
        {
          kind: 'figure',
          title: 'Capacity',
          description: 'Memory that they may hold, by `storage.chunk_cache_size`.',
          unit: 'bytes',
          promql: chosen.total('varve_chunk_cache_capacity_bytes'),
        },
      ],
    },
    {
      question: 'Which reads go to the disk?',
      panels: [
        asMain(CACHE_HIT_RATE),
        {
          kind: 'chart',
          title: 'Cache lookups',
          description: 'Each miss reads a chunk from its file, and decompresses it.',
          isMain: true,
          unit: 'per-second',
          queries: [
            { promql: chosen.rate('varve_chunk_cache_hits'), legend: 'hits' },
            { promql: chosen.rate('varve_chunk_cache_misses'), legend: 'misses' },
          ],
        },
      ],
    },
    {
      question: 'Would a larger cache help?',
      panels: [
        {
          kind: 'chart',
          title: 'Cache use',
          description:
            "How much of each shard's share is in use. A cache that is not full gains nothing from more.",
          unit: 'fraction',
          queries: perShard(
            ratio(
              chosen.total('varve_chunk_cache_bytes', BY_SHARD),
              chosen.total('varve_chunk_cache_capacity_bytes', BY_SHARD),
            ),
          ),
        },
        {
          kind: 'chart',
          title: 'Evictions',
          description:
            'Chunks dropped to make room. If they are steady and the hit rate is low, the chunks in use do not fit.',
          unit: 'per-second',
          queries: perShard(chosen.rate('varve_chunk_cache_evictions', BY_SHARD)),
        },
      ],
    },
    {
      question: 'Do the Bloom filters spare reads?',
      panels: [
        {
          kind: 'chart',
          title: 'False positive rate',
          description:
            "Of the SSTables that lacked a key, those that were read anyway. It should be near the tables' `bloom_filter_fp_chance`.",
          unit: 'fraction',
          queries: perShard(
            chosen.share('varve_bloom_false_positives', 'varve_bloom_true_negatives', BY_SHARD),
          ),
        },
        {
          kind: 'chart',
          title: 'Lookups of absent keys',
          description: 'SSTables that a filter ruled out, and those that it let a read into in vain.',
          unit: 'per-second',
          queries: [
            { promql: chosen.rate('varve_bloom_true_negatives'), legend: 'ruled out' },
            { promql: chosen.rate('varve_bloom_false_positives'), legend: 'read in vain' },
          ],
        },
      ],
    },
  ],
};
