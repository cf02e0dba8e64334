import { Inject, Injectable } from '@nestjs/common';
import { TELEMETRY } from '@varve/cluster';
import type { Telemetry } from '@varve/telemetry';

const KINDS = ['select', 'write', 'schema', 'unparsed'] as const;

export type StatementKind = (typeof KINDS)[number];

interface Figures {
  ok: number;
  error: number;
  readonly recordSeconds: (seconds: number) => void;
}

/** The counts are plain numbers that each scrape reads, since an instrument would cost a quick statement much of its time. */
@Injectable()
export class QueryMetrics {
  private readonly byKind;
  private readonly shortfalls;

  constructor(@Inject(TELEMETRY) { metrics }: Telemetry) {
    const figuresOf = (kind: StatementKind): Figures => ({
      ok: 0,
      error: 0,
      recordSeconds: metrics.histogramSeries('varve_query_duration_seconds', { kind }),
    });
    this.byKind = new Map(KINDS.map((kind) => [kind, figuresOf(kind)]));
    this.shortfalls = metrics.counter('varve_consistency_failures');
    for (const reason of ['unavailable', 'timeout']) this.shortfalls.add(0, { reason });
    metrics.observe('varve_queries', (report) => {
      for (const [kind, { ok, error }] of this.byKind) {
        if (kind !== 'unparsed') report(ok, { kind, outcome: 'ok' });
        report(error, { kind, outcome: 'error' });
      }
    });
  }

  countShortfall(reason: 'unavailable' | 'timeout'): void {
    this.shortfalls.add(1, { reason });
  }

  count(kind: StatementKind, succeeded: boolean, elapsedMillis: number): void {
    const figures = this.byKind.get(kind)!;
    if (succeeded) figures.ok++;
    else figures.error++;
    figures.recordSeconds(elapsedMillis / 1000);
  }
}
