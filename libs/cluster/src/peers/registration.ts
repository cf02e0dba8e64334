import type { NodeStore } from '@varve/catalog';
import { PeerGoneError, PeerMismatchError } from '@varve/peers';
import { ClusterMismatchError } from '../errors';
import type { NodeDirectory } from './node-directory';
import type { Peer } from './peer';

const FORGET_AFTER_MILLIS = 10 * 60_000;

/** Keeps this node's record in the catalog, and clears away those of runs that are over. */
export class Registration {
  private readonly downSinceMillis = new WeakMap<Peer, number>();

  constructor(
    private readonly nodes: NodeDirectory,
    private readonly store: NodeStore,
    private readonly isOnRing: (memberId: string) => boolean,
  ) {}

  /** Call it once the peer port is open, since that is how the others tell that this node lives. */
  async join(): Promise<void> {
    const { nodes, store } = this;
    await nodes.survey();
    const mismatch = nodes.peers.find(({ link }) => link.trouble instanceof PeerMismatchError);
    if (mismatch) throw new ClusterMismatchError(mismatch.link.trouble!.message);
    this.refuseTwin();
    // A driver that once finds a member missing from the peers may never hear of it again.
    const lastRun = nodes.peers.find((peer) => this.isTwin(peer));
    if (lastRun) nodes.self = { ...nodes.self, cqlAddress: lastRun.record.cqlAddress };
    await store.put(nodes.self);
    // Each writes before it looks, so of two that start together at least one sees the other.
    await nodes.survey();
    this.refuseTwin();
    for (const { record } of nodes.peers.filter((peer) => this.replaces(peer))) await store.remove(record.id);
  }

  /** Throws `ClusterMismatchError` if a copy of this node has taken its place. */
  async keep({ isChanged = false } = {}): Promise<void> {
    const { nodes, store } = this;
    await nodes.refresh();
    const successor = nodes.isListed ? undefined : nodes.peers.find((peer) => this.isTwin(peer));
    if (successor) {
      throw new ClusterMismatchError(
        `The storage node at ${successor.record.peerAddress} has a copy of this one's data folder, could not reach this one, and has taken its place`,
      );
    }
    if (isChanged || !nodes.isListed) await store.put(nodes.self);
    for (const { record } of nodes.peers.filter((peer) => this.isOver(peer))) await store.remove(record.id);
  }

  /** A member of the ring stays listed, as down. */
  async leave(): Promise<void> {
    const { id, memberId } = this.nodes.self;
    const hasTwin = this.nodes.peers.some((peer) => this.isTwin(peer) && peer.link.isUp);
    if (memberId === null || hasTwin || !this.isOnRing(memberId)) await this.store.remove(id);
  }

  private isTwin({ record }: Peer): boolean {
    return record.memberId !== null && record.memberId === this.nodes.self.memberId;
  }

  private refuseTwin(): void {
    const twin = this.nodes.peers.find((peer) => this.isTwin(peer) && peer.link.isUp);
    if (!twin) return;
    throw new ClusterMismatchError(
      `The storage node at ${twin.record.peerAddress} is running on a copy of this data folder. To add a node, give it an empty one.`,
    );
  }

  /** Whether it is an earlier run of this node. */
  private replaces(peer: Peer): boolean {
    if (peer.record.memberId !== null) return this.isTwin(peer);
    const hasSameRoles = peer.record.roles.join() === this.nodes.self.roles.join();
    return hasSameRoles && peer.link.trouble instanceof PeerGoneError;
  }

  /** One that is only cut off from this node puts its record back. */
  private isOver(peer: Peer): boolean {
    const { memberId } = peer.record;
    const isMissed = memberId !== null && this.isOnRing(memberId);
    if (memberId !== null && !isMissed && peer.link.trouble instanceof PeerGoneError) return true;
    if (peer.link.isUp || isMissed || !this.downSinceMillis.has(peer))
      this.downSinceMillis.set(peer, performance.now());
    return performance.now() - this.downSinceMillis.get(peer)! > FORGET_AFTER_MILLIS;
  }
}
