import type { OperationRecord } from '@varve/catalog';
import { rest } from '@varve/cluster';
import type { OperationContext } from '../context';
import type { OperationRunner } from '../runner';

const INTERVAL_MILLIS = 2000;
/** By step. While it switches, requests may need the node that is gone. */
const JOIN_PATIENCE_MILLIS = { copying: 60_000, switching: 4000 };
/** A node that has only just started may not have been found yet. */
const ORPHAN_PATIENCE_MILLIS = 10_000;

/** On one member: clears away what nodes that are gone have left under way. */
export class Sweeper {
  /** By member: since when it has been missed. */
  private missedSinceMillis = new Map<string, number>();

  constructor(
    private readonly runner: Pick<OperationRunner, 'close'>,
    private readonly context: Pick<OperationContext, 'ring' | 'replicas' | 'catalog' | 'lifetime'>,
  ) {}

  /** Until the node stops. */
  async run(): Promise<void> {
    const { ring, replicas, lifetime } = this.context;
    for (; !lifetime.stopping.aborted; await rest(INTERVAL_MILLIS, lifetime.stopping)) {
      const before = this.missedSinceMillis;
      this.missedSinceMillis = new Map();
      // Only the catalog can fail it, and that is reported elsewhere.
      if (replicas.first?.isLocal && ring.current.version > 1)
        await this.sweep(before).catch(() => undefined);
    }
  }

  private async sweep(before: ReadonlyMap<string, number>): Promise<void> {
    const { ring, replicas, catalog } = this.context;
    const isMissedFor = (memberId: string, millis: number): boolean => {
      if (replicas.of(memberId)) return false;
      this.missedSinceMillis.set(memberId, before.get(memberId) ?? performance.now());
      return performance.now() - this.missedSinceMillis.get(memberId)! > millis;
    };
    const { current } = ring;
    const { change, ...settled } = current.ring!;
    // The join begins again when its node is back.
    if (change?.joining !== undefined && isMissedFor(change.joining, JOIN_PATIENCE_MILLIS[change.step]))
      await ring.replace(current, settled);

    const isOrphan = ({ memberId, completionTime }: OperationRecord): boolean =>
      completionTime === null &&
      memberId !== null &&
      !current.stateOf(memberId) &&
      isMissedFor(memberId, ORPHAN_PATIENCE_MILLIS);
    for (const record of (await catalog.operations.list()).filter(isOrphan))
      await this.runner.close(record, new Error('Its node is down, and is not a member of the ring'));
  }
}
