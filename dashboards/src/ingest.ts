import type { Dashboard } from './definition';
import { chosen } from './promql';
import {
  APPEND_LATENCY,
  asMain,
  BY_SOURCE,
  DEAD_LETTERS,
  DISK_CHECK,
  LOG_CHECK,
  ofOneCopy,
  perSource,
  SHARD_DELAY,
  SOURCE_DELAY,
  SOURCES_CHECK,
  THROTTLING,
} from './shared-panels';

export const INGEST: Dashboard = {
  name: 'ingest',
  title: 'Ingest',
  description: "A record's way from its topic, through the mutation log, to a shard.",
  rows: [
    {
      question: 'Is anything wrong?',
      panels: [
        SOURCES_CHECK,
        LOG_CHECK,
        DISK_CHECK,
        {
          kind: 'figure',
          title: 'Records since start',
          description: 'Records appended to the mutation log since the process started.',
          isMain: true,
          unit: 'count',
          promql: chosen.orZero(chosen.total('varve_ingest_rows')),
        },
        {
          kind: 'figure',
          title: 'Dead letters since start',
          description: 'Records sent to the dead-letter topic since the process started.',
          isMain: true,
          unit: 'count',
          promql: chosen.orZero(chosen.total('varve_ingest_dead_letters')),
        },
      ],
    },
    {
      question: 'Does each source keep up?',
      panels: [
        {
          kind: 'chart',
          title: 'Source lag',
          description: 'Records that wait in each topic. It is 0 on an idle topic.',
          isMain: true,
          unit: 'count',
          queries: perSource(chosen.highest('varve_source_lag_records', BY_SOURCE)),
        },
        SOURCE_DELAY,
        {
          kind: 'chart',
          title: 'Records',
          description: 'Records appended to the mutation log.',
          isMain: true,
          unit: 'per-second',
          queries: perSource(chosen.rate('varve_ingest_rows', BY_SOURCE)),
        },
        {
          kind: 'chart',
          title: 'Bytes read',
          description: 'Bytes read from each topic.',
          unit: 'bytes-per-second',
          queries: perSource(chosen.rate('varve_ingest_bytes', BY_SOURCE)),
        },
      ],
    },
    {
      question: 'Is anything refused?',
      panels: [
        asMain(DEAD_LETTERS),
        {
          kind: 'chart',
          title: 'Failed sources',
          description: '1 while a source needs a person. `varve source show NAME` gives the reason.',
          unit: 'count',
          queries: perSource(chosen.highest('varve_source_failed', BY_SOURCE)),
        },
        {
          kind: 'chart',
          title: 'Lost records',
          description: "Records that the topic's retention deleted before the source had read them.",
          unit: 'per-second',
          queries: perSource(chosen.rate('varve_source_lost_records', BY_SOURCE)),
        },
        {
          kind: 'chart',
          title: 'Refused writes',
          description:
            'Writes that a shard refused: a counter overflow, a list index out of range, or a damaged row.',
          unit: 'per-second',
          queries: [{ promql: ofOneCopy(chosen.rate('varve_storage_refused_writes')), legend: 'refused' }],
        },
      ],
    },
    {
      question: 'What holds it back?',
      panels: [
        THROTTLING,
        APPEND_LATENCY,
        {
          kind: 'chart',
          title: 'Resends',
          description:
            'Appends sent again, and writes that shards dropped as repeats. Expect both after an outage.',
          unit: 'per-second',
          queries: [
            { promql: chosen.rate('varve_log_append_retries'), legend: 'appends retried' },
            { promql: ofOneCopy(chosen.rate('varve_storage_repeats_dropped')), legend: 'repeats dropped' },
          ],
        },
        SHARD_DELAY,
      ],
    },
  ],
};
