import { setMaxListeners } from 'node:events';
import type { Offsets } from '@varve/log';
import { holdersOf } from '../ring/placement';
import type { RingRegistry } from '../ring/ring-registry';
import { Bell } from '../waiting';
import type { Confirmed, ConfirmRequest } from './local-storage';
import { type Quorum, type ReplicaCounts, shortfall } from './quorum';
import type { Replica } from './replica';
import type { Replicas } from './replicas';

const OVER = new Error('The confirmation is no longer awaited');

/**
 * Asks every replica to say when it has applied one append, and lets any number of waiters judge the answers, always by the
 * newest ring. A replica that comes back, or begins to serve more, is asked again. Close it when nobody waits any more.
 */
export class Confirmation {
  /** Why some of the writes had no effect, by their places in the append. Every replica decides alike. */
  readonly refusals = new Map<number, string>();
  /** By log partition: the members that have applied it. */
  private readonly confirmers = new Map<number, Set<string>>();
  private readonly witnessed = new Set<number>();
  private readonly askedRevisions = new Map<Replica, number>();
  private readonly answered = new Bell();
  private readonly ending = new AbortController();
  private readonly stopListening: () => void;

  constructor(
    private readonly ends: Offsets,
    private readonly write: ConfirmRequest['write'],
    private readonly replicas: Replicas,
    private readonly ring: RingRegistry,
  ) {
    setMaxListeners(0, this.ending.signal);
    for (const partition of ends.keys()) this.confirmers.set(partition, new Set());
    this.stopListening = replicas.changed.listen(() => {
      this.ask();
      this.answered.ring();
    });
    this.ask();
  }

  /** Resolves once the quorum has applied those log partitions, and any refusal in them is known. */
  reached(quorum: Quorum, partitions: readonly number[], signal: AbortSignal): Promise<void> {
    const isMet = (partition: number): boolean =>
      this.witnessed.has(partition) && !this.shortfallIn(partition, quorum);
    return this.answered.until(() => partitions.every(isMet), signal);
  }

  /** Resolves once each log partition has been applied by one replica, and by all but that share of those that serve it. */
  reachedByServing(lateShare: number, signal: AbortSignal): Promise<void> {
    const isMet = ([partition, confirmers]: [number, Set<string>]): boolean => {
      const serving = this.replicas
        .among(this.ring.current.rangeOf(partition).groups.flat())
        .filter((replica) => replica.serves(partition));
      const lateCount = serving.filter(({ memberId }) => !confirmers.has(memberId)).length;
      return confirmers.size > 0 && lateCount <= serving.length * lateShare;
    };
    return this.answered.until(() => [...this.confirmers].every(isMet), signal);
  }

  shortfallIn(partition: number, quorum: Quorum): ReplicaCounts | undefined {
    const confirmers = this.confirmers.get(partition)!;
    return shortfall(this.ring.current.rangeOf(partition).groups, quorum, (memberId) =>
      confirmers.has(memberId),
    );
  }

  close(): void {
    this.stopListening();
    this.ending.abort(OVER);
  }

  private ask(): void {
    const { current } = this.ring;
    for (const replica of this.replicas.up) {
      const revision = replica.description?.revision;
      if (revision === undefined || this.askedRevisions.get(replica) === revision) continue;
      const ends = new Map<number, number>();
      for (const [partition, end] of this.ends) {
        // One answer is for all its shards, so one that is catching up would hold back the rest.
        const isOwed = replica.serves(partition) && !this.confirmers.get(partition)!.has(replica.memberId);
        if (isOwed && holdersOf(current.rangeOf(partition)).includes(replica.memberId))
          ends.set(partition, end);
      }
      if (ends.size === 0) continue;
      this.askedRevisions.set(replica, revision);
      replica.confirm({ ends, write: this.write, ringVersion: current.version }, this.ending.signal).then(
        (answer) => this.take(replica, ends, answer),
        // It is lost, and is another replica when it comes back.
        () => undefined,
      );
    }
  }

  private take({ memberId }: Replica, ends: Offsets, { offsets, refusals, unwitnessed }: Confirmed): void {
    for (const [partition, end] of ends) {
      if ((offsets.get(partition) ?? -1) < end) continue;
      this.confirmers.get(partition)!.add(memberId);
      if (!unwitnessed.includes(partition)) this.witnessed.add(partition);
    }
    for (const [place, reason] of refusals) this.refusals.set(place, reason);
    this.answered.ring();
  }
}
