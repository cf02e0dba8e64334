import { Inject, Injectable } from '@nestjs/common';
import {
  ClusterEvents,
  DiskWatch,
  GuardrailRegistry,
  Lifetime,
  LOGGER,
  METRICS,
  NodeDirectory,
  SETTINGS,
  ViolationReporter,
} from '@varve/cluster';
import type { Settings } from '@varve/config';
import {
  type DiskState,
  diskStateOf,
  type DiskUsage,
  Guard,
  percentUsed,
  ViolationTally,
} from '@varve/guardrails';
import type { Logger, Metrics } from '@varve/telemetry';
import { measureDisk } from './disk-usage';

const INTERVAL_MILLIS = 1000;

/** Measures the data folder's disk for every service, and reports each time that it passes a threshold. */
@Injectable()
export class DiskMonitor {
  private usage: DiskUsage | undefined = undefined;
  private state: DiskState = 'spacious';

  constructor(
    private readonly guardrails: GuardrailRegistry,
    private readonly reporter: ViolationReporter,
    private readonly events: ClusterEvents,
    private readonly lifetime: Lifetime,
    private readonly nodes: NodeDirectory,
    disk: DiskWatch,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
    @Inject(METRICS) metrics: Metrics,
  ) {
    metrics.observe('varve_disk_used_bytes', (report) => this.usage && report(this.usage.usedBytes));
    metrics.observe('varve_disk_free_bytes', (report) => this.usage && report(this.usage.freeBytes));
    metrics.observe('varve_disk_full', (report) => report(disk.stopsWrites ? 1 : 0));
  }

  /** Until the node stops. */
  async run(): Promise<void> {
    const { stopping } = this.lifetime;
    while (!stopping.aborted) {
      const due = this.guardrails.changed.nextWithin(INTERVAL_MILLIS, stopping);
      await this.measure().catch((error: Error) =>
        this.logger.debug(`Cannot measure the disk: ${error.message}`),
      );
      await due;
    }
  }

  private async measure(): Promise<void> {
    const limits = this.guardrails.limitsFor();
    const usage = (this.usage = await measureDisk(this.settings.data, limits.maxDiskBytes !== undefined));
    const state = diskStateOf(usage, limits);
    if (state !== this.state) {
      const tally = new ViolationTally();
      new Guard(limits, tally).report(
        'local_data_disk_usage',
        percentUsed(usage, limits),
        state.toUpperCase(),
      );
      this.reporter.report(tally.take());
      if (state === 'spacious') this.logger.info('The data disk is below its thresholds again');
    }
    this.state = state;
    await this.events.emit('disk.measured', { nodeId: this.nodes.self.id, usage });
  }
}
