import type { OperationRecord } from '@varve/catalog';
import { type OperationRequest, UnavailableError } from '@varve/cluster';
import { BackupSchedule } from './backup/schedule';
import type { OperationContext } from './context';
import { PartHost } from './parts/part-host';
import { clearStages } from './restore/clear-stages';
import { joinRing, takeUpPlace } from './ring/membership';
import { Sweeper } from './ring/sweeper';
import { OperationRunner } from './runner';

const REPEAT_MILLIS = 500;

/** A storage node's operations, from its start to its stop. */
export class Operations {
  readonly parts: PartHost;
  private readonly runner: OperationRunner;
  private readonly schedule: BackupSchedule;
  /** Those that the last run left. Undefined until the shards are open. */
  private oldStages: readonly string[] | undefined = undefined;

  constructor(private readonly context: OperationContext) {
    this.parts = new PartHost(context);
    this.runner = new OperationRunner(context);
    this.schedule = new BackupSchedule(this.runner, context);
  }

  /** Before the shards open. Says whether this node has founded the ring. */
  takeUpPlace(): Promise<boolean> {
    return takeUpPlace(this.context);
  }

  /** Call it once the shards are open. It does not wait for the log. */
  async open(): Promise<void> {
    const { folders, ledger } = this.context;
    await this.schedule.check();
    await folders.clearLeftovers();
    await ledger.load();
    await this.runner.resumeInterrupted();
    this.oldStages = await folders.stageNames();
  }

  /** Resolves once the node is a member of the ring, or its join has been cancelled. */
  join(): Promise<void> {
    return joinRing(this.runner, this.context);
  }

  /** From when the shards have caught up until the node stops. */
  async run(): Promise<void> {
    await Promise.all([
      clearStages(this.oldStages!, this.context),
      this.schedule.run(),
      this.repeatDrain(),
      new Sweeper(this.runner, this.context).run(),
    ]);
  }

  async submit(request: OperationRequest): Promise<OperationRecord> {
    if (!this.oldStages) throw new UnavailableError('The shards are not open yet');
    return (await this.runner.submit(request)).record;
  }

  cancel(id: string): void {
    this.runner.cancel(id);
  }

  /** Call it once the node is stopping, while the shards are open. */
  async stopped(): Promise<void> {
    await Promise.all([this.runner.stopped(), this.parts.stopped()]);
  }

  /** For the processes that start after a drain. */
  private async repeatDrain(): Promise<void> {
    const { drain, events, nodes, lifetime } = this.context;
    while (!lifetime.stopping.aborted) {
      const due = nodes.changed.nextWithin(REPEAT_MILLIS, lifetime.stopping);
      if (drain.isDrained) await events.emit('storage.drained', { nodeId: nodes.self.id });
      await due;
    }
  }
}
