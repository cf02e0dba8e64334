import { CatalogError, type Ring, type RingChange } from '@varve/catalog';
import { ConflictError, type Placement, rest, UnavailableError } from '@varve/cluster';
import type { OperationContext } from '../context';
import type { Task } from '../operation-type';
import { askNewReplicas, refuseIfNeededAreDown, sealOldRing } from './handover';
import { type Intent, membersAfter, settledRing } from './next-ring';

const POLL_MILLIS = 100;
const RETRY_MILLIS = 1000;

const PHASE_ENDS = { WAIT: 0.02, COPY: 0.85, CATCH_UP: 0.95, SWITCH: 1 };

/**
 * Takes the ring through one change of members. All its state is the ring in the catalog, and each step replaces the version
 * that it looked at, so it can be cut off and run again at any point, or be run by two nodes at once.
 */
export class RingChanger {
  private phase: keyof typeof PHASE_ENDS | undefined = undefined;
  private copiedShare = 0;

  constructor(
    private readonly intent: Intent,
    private readonly task: Task,
    private readonly context: OperationContext,
  ) {}

  /** If it fails or is cancelled, the ring is left as it was. If the node stops, the change stays under way. */
  async run(): Promise<void> {
    const { ring, lifetime } = this.context;
    const { signal } = this.task;
    try {
      while (!this.isDone(ring.current)) {
        signal.throwIfAborted();
        const due = ring.changed.nextWithin(POLL_MILLIS, signal);
        await this.advance(ring.current).catch((error: Error) => {
          if (!(error instanceof CatalogError || error instanceof UnavailableError)) throw error;
        });
        await due;
      }
    } catch (error) {
      while (!lifetime.stopping.aborted && !(await this.abandon().catch(() => false)))
        await rest(RETRY_MILLIS, lifetime.stopping);
      throw error;
    }
  }

  private isOurs(change: RingChange | undefined): change is RingChange {
    return (
      change !== undefined &&
      change.joining === this.intent.joining?.id &&
      change.leaving === this.intent.leaving
    );
  }

  private isDone(placement: Placement): boolean {
    const { joining, leaving } = this.intent;
    return joining ? placement.isMember(joining.id) : !placement.isMember(leaving!);
  }

  private async advance(placement: Placement): Promise<void> {
    const { context, intent } = this;
    const { change, ...ring } = placement.ring!;
    const replaceWith = async (next: Omit<Ring, 'version'>): Promise<void> =>
      void (await context.ring.replace(placement, next));
    if (intent.joining && intent.leaving && context.replicas.of(intent.leaving))
      throw new ConflictError(
        `The member at ${placement.nameOf(intent.leaving)} is running, and only one that is dead can be replaced`,
      );

    if (!this.isOurs(change)) {
      this.enter('WAIT');
      if (!change) return replaceWith({ ...ring, change: this.proposal(placement) });
      return this.isOfPredecessor(change) ? replaceWith(ring) : undefined;
    }
    if (change.step === 'switching') {
      this.enter('SWITCH');
      if (await sealOldRing(placement, this.task.signal, context))
        await replaceWith(settledRing(ring, change.members, context.cluster.grid));
      return;
    }
    const { copiedShare, areReady } = await askNewReplicas(placement, this.task.signal, context);
    this.copiedShare = copiedShare;
    this.enter(copiedShare < 1 ? 'COPY' : 'CATCH_UP');
    if (areReady) await replaceWith({ ...ring, change: { ...change, step: 'switching' } });
  }

  private proposal(placement: Placement): RingChange {
    const { intent, context } = this;
    const members = membersAfter(intent, placement.ring!, context.cluster.grid);
    const change = {
      joining: intent.joining?.id,
      leaving: intent.leaving,
      members,
      step: 'copying',
    } as const;
    refuseIfNeededAreDown(placement.with(change), context);
    return change;
  }

  /** It is the join of a node that had this one's address, and so is dead. */
  private isOfPredecessor({ joining, members }: RingChange): boolean {
    return members.some(({ id, address }) => id === joining && address === this.intent.joining?.address);
  }

  /** Safe in either step, since the old replicas have gone on confirming every write. Says whether nothing of ours is left. */
  private async abandon(): Promise<boolean> {
    const { ring } = this.context;
    await ring.refresh();
    const { change, ...before } = ring.current.ring!;
    return !this.isOurs(change) || ring.replace(ring.current, before);
  }

  private enter(phase: keyof typeof PHASE_ENDS): void {
    if (phase === this.phase) return;
    this.phase = phase;
    this.task.enter(phase, PHASE_ENDS[phase], () => (phase === 'COPY' ? this.copiedShare : 0));
  }
}
