import type { BackupRecord, Catalog } from '@varve/catalog';
import type { Replicas } from '@varve/cluster';
import type { Settings } from '@varve/config';
import type { Metrics } from '@varve/telemetry';
import pLimit from 'p-limit';

/** The backups that this cluster has taken, and the part of the mutation log that is kept for them. */
export class BackupLedger {
  /** Oldest first, as of the last `load`. Another node may have changed them since. */
  records: readonly BackupRecord[] = [];
  /** So that a slow reading does not replace a later one. */
  private readonly inTurn = pLimit(1);

  constructor(
    private readonly catalog: Pick<Catalog, 'backups'>,
    private readonly settings: Settings,
    metrics: Metrics,
    replicas: Pick<Replicas, 'first'>,
  ) {
    const startMillis = Date.now();
    const secondsSince = (millis: number): number => Math.max(0, Date.now() - millis) / 1000;
    // They are the cluster's, so one node reports them.
    const observe: Metrics['observe'] = (name, observer) =>
      metrics.observe(name, (report) => (replicas.first?.isLocal ? observer(report) : undefined));
    observe('varve_backup_age_seconds', (report) => {
      const millis = this.lastGood?.timeMillis ?? (settings['backup.schedule'] && startMillis);
      if (millis !== undefined) report(secondsSince(millis));
    });
    observe('varve_backup_max_age_seconds', (report) => report(settings['backup.max_age'] / 1000));
    observe('varve_backup_size_bytes', (report) => report(this.lastGood?.bytes ?? 0));
    observe('varve_backup_window_seconds', (report) =>
      report(secondsSince(this.holding().at(0)?.timeMillis ?? Infinity)),
    );
    for (const direction of ['upload', 'download'])
      metrics.counter('varve_backup_transferred_bytes').add(0, { direction });
  }

  async load(): Promise<void> {
    await this.inTurn(async () => (this.records = await this.catalog.backups.list()));
  }

  async add(record: BackupRecord): Promise<void> {
    await this.catalog.backups.add(record);
    await this.load();
  }

  async remove(location: string, name: string): Promise<void> {
    for (const record of await this.catalog.backups.list())
      if (record.location === location && record.name === name) await this.catalog.backups.remove(record.id);
    await this.load();
  }

  /** The log partition must not be trimmed past it. */
  heldOffset(partition: number): number {
    return this.holding().reduce(
      (least, { offsets }) => Math.min(least, offsets.at(partition) ?? 0),
      Infinity,
    );
  }

  /** Where full backups are expected, one of a few tables must not quiet the alert. */
  private get lastGood(): BackupRecord | undefined {
    const full = this.records.findLast(({ entities }) => entities === null);
    return full ?? (this.settings['backup.schedule'] ? undefined : this.records.at(-1));
  }

  private holding(): BackupRecord[] {
    const oldestMillis = Date.now() - this.settings['backup.log_retention'];
    return this.records.filter(({ timeMillis }) => timeMillis > oldestMillis);
  }
}
