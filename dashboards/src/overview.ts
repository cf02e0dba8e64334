import type { Dashboard } from './definition';
import { chosen } from './promql';
import {
  asMain,
  BY_INSTANCE,
  DISK_CHECK,
  DISK_SPACE,
  LOG_CHECK,
  ofOneCopy,
  REPLICAS_CHECK,
  SHARD_DELAY,
  SHARDS_CHECK,
  SOURCE_DELAY,
  SOURCES_CHECK,
  STATEMENTS,
  VIOLATIONS,
} from './shared-panels';

const BY_THREAD = { by: ['instance', 'thread'] } as const;

export const OVERVIEW: Dashboard = {
  name: 'overview',
  title: 'Overview',
  description: 'Whether Varve is healthy, keeps up with its topics, and answers quickly.',
  rows: [
    {
      question: 'Is anything wrong?',
      panels: [
        {
          kind: 'check',
          title: 'Nodes',
          description: 'Whether Prometheus can scrape every node that it has scraped in the last day.',
          promql: `sum(${chosen.nodesDown()})`,
          fault: 'Down',
        },
        ...[REPLICAS_CHECK, LOG_CHECK, SOURCES_CHECK, SHARDS_CHECK, DISK_CHECK].map(asMain),
      ],
    },
    {
      question: 'Does it keep up?',
      panels: [
        {
          kind: 'chart',
          title: 'Throughput',
          description:
            'Records taken from topics, and mutations applied by shards, which include CQL writes. Replicas count once.',
          isMain: true,
          unit: 'per-second',
          queries: [
            { promql: chosen.orZero(chosen.rate('varve_ingest_rows')), legend: 'records ingested' },
            { promql: chosen.orZero(chosen.rate('varve_ingest_dead_letters')), legend: 'dead letters' },
            { promql: ofOneCopy(chosen.rate('varve_storage_rows')), legend: 'mutations applied' },
          ],
        },
        SOURCE_DELAY,
        SHARD_DELAY,
      ],
    },
    {
      question: 'Are clients served?',
      panels: [
        asMain(STATEMENTS),
        {
          kind: 'chart',
          title: 'Statement latency',
          description: 'The time in which 99% of statements are answered. The Queries dashboard shows why.',
          isMain: true,
          unit: 'seconds',
          queries: [
            {
              promql: chosen.quantile(0.99, 'varve_query_duration_seconds', { by: 'kind' }),
              legend: '{{kind}} p99',
            },
          ],
        },
        asMain(VIOLATIONS),
      ],
    },
    {
      question: 'What does it use?',
      panels: [
        {
          kind: 'chart',
          title: 'CPU',
          description: 'User and system time of all the threads of each process. 100% is one core.',
          isMain: true,
          unit: 'fraction',
          queries: [
            { promql: chosen.rate('varve_process_cpu_seconds', BY_INSTANCE), legend: '{{instance}}' },
          ],
        },
        {
          kind: 'chart',
          title: 'Memory',
          description:
            'Resident memory of each process, and the two parts that have a budget in the settings, over all nodes.',
          isMain: true,
          unit: 'bytes',
          queries: [
            {
              promql: chosen.total('varve_process_resident_memory_bytes', BY_INSTANCE),
              legend: '{{instance}}',
            },
            { promql: chosen.total('varve_memtable_bytes'), legend: 'memtables' },
            { promql: chosen.total('varve_chunk_cache_bytes'), legend: 'chunk cache' },
          ],
        },
        DISK_SPACE,
      ],
    },
    {
      question: 'Is one thread the limit?',
      panels: [
        {
          kind: 'chart',
          title: 'Event loop use',
          description:
            'The share of time for which each thread is busy. Near 100%, raise `storage.shards` or `ingest.threads`, or give `main` less to do by running the roles apart.',
          unit: 'fraction',
          queries: [
            {
              promql: chosen.rate('varve_event_loop_busy_seconds', BY_THREAD),
              legend: '{{thread}} on {{instance}}',
            },
          ],
        },
        {
          kind: 'chart',
          title: 'Event loop delay',
          description:
            'The longest recent pause of each thread. Any request that needs the thread waits as long.',
          unit: 'seconds',
          queries: [
            {
              promql: chosen.highest('varve_event_loop_delay_seconds', BY_THREAD),
              legend: '{{thread}} on {{instance}}',
            },
          ],
        },
      ],
    },
  ],
};
