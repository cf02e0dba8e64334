import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import type { OperationRecord } from '@varve/catalog';
import { Bell, ConflictError, type OperationRequest, rest } from '@varve/cluster';
import type { OperationContext } from './context';
import { conflict, type Locks } from './locks';
import { onEveryNode } from './on-every-node';
import { Operation } from './operation';
import { OPERATION_TYPES } from './operation-list';
import type { Plan } from './operation-type';
import { NodeError } from './parts/on-each-node';
import { refuseUnknownFields } from './unknown-fields';

export const KEPT_MILLIS = 3_600_000;
const SAVE_INTERVAL_MILLIS = 200;
const RETRY_MILLIS = 1000;
const MAX_UNFINISHED = 100;
const MAX_ERRORS = 100;
const STOPPED = 'Varve stopped before the operation had finished';
const ENDS = ['COMPLETED', 'FAILED', 'CANCELLED'] as const;

type Outcome = Pick<OperationRecord, 'state'> & Partial<OperationRecord>;

/** Runs operations in the background, side by side where their locks allow, and keeps their records in the catalog. */
export class OperationRunner {
  /** In the order of their requests. */
  private readonly unfinished = new Map<Operation, Promise<OperationRecord>>();
  private readonly finished = new Bell();

  constructor(private readonly context: OperationContext) {
    const { metrics, lifetime } = context;
    // rate() misses the first increase of a series that was never seen at zero.
    for (const type of OPERATION_TYPES.keys())
      for (const state of ENDS) metrics.counter('varve_operations').add(0, { type, state });
    metrics.observe('varve_operations_unfinished', (report) => {
      const states = [...this.unfinished.keys()].map(({ record }) => record.state);
      for (const state of ['PENDING', 'RUNNING'])
        report(states.filter((other) => other === state).length, { state });
    });
    lifetime.stopping.addEventListener('abort', () => {
      for (const operation of this.unfinished.keys()) operation.abort(new Error(STOPPED));
    });
  }

  /** Before the first request: takes up, or else closes, what this node's last run left open. */
  async resumeInterrupted(): Promise<void> {
    for (const record of (await this.context.catalog.operations.list()).toReversed()) {
      if (
        record.completionTime !== null ||
        (record.memberId ?? this.context.memberId) !== this.context.memberId
      )
        continue;
      try {
        if (!OPERATION_TYPES.get(record.type)?.resumes) throw new Error(STOPPED);
        const plan = await this.plan({ type: record.type, fields: record.request });
        void this.begin(new Operation(record, plan, undefined), Promise.resolve());
      } catch (error) {
        await this.close(record, error as Error);
      }
    }
  }

  /** For one that nothing is running. */
  async close(record: OperationRecord, cause: Error): Promise<void> {
    await this.finish(record, await this.failure(record, cause));
  }

  /** The outcome of each that is pending or running here. */
  outcomesOf(types: readonly string[]): Promise<OperationRecord>[] {
    return [...this.unfinished].flatMap(([{ record }, outcome]) =>
      types.includes(record.type) ? [outcome] : [],
    );
  }

  /** Resolves once it is on record. `outcome` is that record when it has finished. */
  async submit(
    request: OperationRequest,
  ): Promise<{ record: OperationRecord; outcome: Promise<OperationRecord> }> {
    const { context } = this;
    const plan = await this.plan(request);
    await context.catalog.operations.removeFinishedBefore(new Date(Date.now() - KEPT_MILLIS));
    context.lifetime.stopping.throwIfAborted();
    if (this.unfinished.size >= MAX_UNFINISHED)
      throw new ConflictError(
        `${MAX_UNFINISHED} operations are pending or running. Wait for some, or cancel them.`,
      );

    const operation = new Operation(newRecord(request, context.memberId), plan, request.requester);
    if (this.mayStart(operation)) markRunning(operation.record);
    const record = { ...operation.record };
    const saved = context.catalog.operations.save(record);
    const outcome = this.begin(operation, saved);
    await saved;
    return { record, outcome };
  }

  cancel(id: string): void {
    for (const operation of this.unfinished.keys()) if (operation.id === id) operation.cancel();
  }

  /** Call it once the node is stopping. */
  async stopped(): Promise<void> {
    await Promise.all(this.unfinished.values());
  }

  private async plan(request: OperationRequest): Promise<Plan> {
    const { context } = this;
    const declared = OPERATION_TYPES.get(request.type)!;
    refuseUnknownFields(declared, request.fields);
    const fields = declared.fields.parse(request.fields);
    const plan = await declared.plan(fields, context, request.requester);
    const isGlobal =
      declared.scope === 'each' && fields.globalRequest === true && context.ring.current.members.length > 1;
    return isGlobal ? onEveryNode(request, context) : plan;
  }

  private begin(operation: Operation, saved: Promise<void>): Promise<OperationRecord> {
    const outcome = this.see(operation, saved);
    this.unfinished.set(operation, outcome);
    return outcome;
  }

  private mayStart(operation: Operation): boolean {
    const locksOf = ({ plan }: Operation): Locks => plan.locks ?? {};
    for (const earlier of this.unfinished.keys()) {
      if (earlier === operation) break;
      if (conflict(locksOf(earlier), locksOf(operation))) return false;
    }
    return true;
  }

  /** From its request to its last record. It never rejects. */
  private async see(operation: Operation, saved: Promise<void>): Promise<OperationRecord> {
    const { record } = operation;
    const isOnRecord = await saved.then(
      () => true,
      () => false,
    );
    const outcome = isOnRecord ? await this.run(operation) : undefined;
    const staysOpen =
      outcome?.state === 'FAILED' &&
      this.context.lifetime.stopping.aborted &&
      OPERATION_TYPES.get(record.type)!.resumes;
    if (outcome && !staysOpen) await this.finish(record, outcome);
    this.unfinished.delete(operation);
    this.finished.ring();
    return record;
  }

  private async run(operation: Operation): Promise<Outcome> {
    const { record, plan, signal } = operation;
    const saver = setInterval(this.saverOf(operation), SAVE_INTERVAL_MILLIS);
    try {
      await this.finished.until(() => this.mayStart(operation), signal);
      signal.throwIfAborted();
      markRunning(record);
      const response = (await plan.run(operation)) ?? null;
      return { state: 'COMPLETED', progress: 1, phase: null, response };
    } catch (error) {
      operation.measure();
      const outcome = await this.failure(
        record,
        signal.aborted ? (signal.reason as Error) : (error as Error),
      );
      return outcome.state === 'FAILED' && operation.isCancelled ? { state: 'CANCELLED' } : outcome;
    } finally {
      clearInterval(saver);
      this.context.holds.release(record.id);
    }
  }

  private saverOf(operation: Operation): () => void {
    let saved = '';
    let isSaving = false;
    return () => {
      operation.measure();
      const { state, phase, progress } = operation.record;
      const now = `${state} ${phase} ${progress}`;
      if (now === saved || isSaving) return;
      isSaving = true;
      void this.context.catalog.operations
        .save(operation.record)
        .then(
          () => (saved = now),
          () => undefined,
        )
        .finally(() => (isSaving = false));
    };
  }

  private async failure(record: OperationRecord, error: Error): Promise<Outcome> {
    const tookEffect = await OPERATION_TYPES.get(record.type)
      ?.tookEffect?.(record, this.context)
      .catch(() => false);
    if (tookEffect) return { state: 'COMPLETED', progress: 1, phase: null };
    const { current } = this.context.ring;
    const host =
      current.members.length > 1 ? current.nameOf(record.memberId ?? this.context.memberId) : hostname();
    const causes =
      error instanceof AggregateError && error.errors.length > 0 ? (error.errors as Error[]) : [error];
    const errors = causes
      .slice(0, MAX_ERRORS)
      .map((cause) => ({ source: cause instanceof NodeError ? cause.source : host, message: cause.message }));
    return { state: 'FAILED', errors };
  }

  /** A record that stayed open would keep its client waiting, so this outlasts an outage of the catalog. */
  private async finish(record: OperationRecord, outcome: Outcome): Promise<void> {
    const { catalog, logger, metrics, lifetime } = this.context;
    Object.assign(record, outcome, { completionTime: new Date().toISOString() });
    const { id, type, state, errors } = record;
    metrics.counter('varve_operations').add(1, { type, state });
    if (state === 'FAILED') logger.warn(`The ${type} operation ${id} failed: ${errors[0].message}`);
    const isSaved = (): Promise<boolean> =>
      catalog.operations.save(record).then(
        () => true,
        () => false,
      );
    while (!(await isSaved()) && !lifetime.stopping.aborted) await rest(RETRY_MILLIS, lifetime.stopping);
  }
}

function newRecord({ type, fields: request }: OperationRequest, memberId: string): OperationRecord {
  const times = { creationTime: new Date().toISOString(), startTime: null, completionTime: null };
  return {
    id: randomUUID(),
    type,
    memberId,
    request,
    state: 'PENDING',
    progress: 0,
    phase: null,
    response: null,
    errors: [],
    ...times,
  };
}

function markRunning(record: OperationRecord): void {
  record.state = 'RUNNING';
  record.startTime ??= new Date().toISOString();
}
