import { describeRuns } from '@varve/ring';
import type { Switchboard } from '@varve/peers';
import { UnavailableError } from '../errors';
import type { NodeDirectory } from '../peers/node-directory';
import type { Peer } from '../peers/peer';
import type { Range } from '../ring/placement';
import type { RingRegistry } from '../ring/ring-registry';
import { Bell } from '../waiting';
import type { LocalStorage } from './local-storage';
import { OwnReplica } from './own-replica';
import { type Quorum, requiredOf } from './quorum';
import { RemoteReplica } from './remote-replica';
import type { Replica } from './replica';

/** The storage nodes that this node can reach, and what each holds. */
export class Replicas {
  /** Rung when one comes or goes, when its shards change, and when the ring does. */
  readonly changed = new Bell();
  own: OwnReplica | undefined = undefined;
  /** In the order of their members' ids. Some may not be on the ring. */
  up: readonly Replica[] = [];
  private byMember = new Map<string, Replica>();
  private readonly followed = new Map<
    Peer,
    { readonly replica: RemoteReplica; readonly ending: AbortController }
  >();

  constructor(
    private readonly nodes: NodeDirectory,
    private readonly ring: RingRegistry,
    private readonly switchboard: Switchboard,
  ) {
    ring.changed.listen(() => this.changed.ring());
    nodes.changed.listen(() => this.followPeers());
    this.followPeers();
  }

  /** The member that does what only one should. Nodes that can reach each other agree on which. One that is catching up comes last. */
  get first(): Replica | undefined {
    const { current } = this.ring;
    const members = this.up.filter(({ memberId }) => current.isMember(memberId));
    const servesAll = (replica: Replica): boolean =>
      current.ownedBy(replica.memberId).every((partition) => replica.serves(partition));
    return members.find(servesAll) ?? members.at(0);
  }

  addOwn(storage: LocalStorage): void {
    const own = (this.own = new OwnReplica(storage, this.nodes, this.switchboard));
    storage.changed.listen(() => {
      own.describedAs(storage.describe());
      this.changed.ring();
    });
    this.followPeers();
  }

  /** Undefined while it is down. */
  of(memberId: string): Replica | undefined {
    return this.byMember.get(memberId);
  }

  /** Those of the members that are up. */
  among(memberIds: readonly string[]): Replica[] {
    return memberIds.flatMap((id) => this.byMember.get(id) ?? []);
  }

  /** Undefined if enough replicas of the range are alive for a request to be worth trying. */
  shortage(range: Range, quorum: Quorum): UnavailableError | undefined {
    for (const group of range.groups) {
      const required = requiredOf(quorum, group.length);
      let present = 0;
      for (const id of group) if (this.isAlive(id, range)) present++;
      if (present < required)
        return new UnavailableError(this.explain(range, group, required, present), { required, present });
    }
    return undefined;
  }

  close(): void {
    for (const { ending } of this.followed.values()) ending.abort();
  }

  /** One that has yet to be heard from is given the benefit of the doubt. */
  private isAlive(memberId: string, { first }: Range): boolean {
    const replica = this.byMember.get(memberId);
    return replica !== undefined && (!replica.description || replica.holds(first));
  }

  private explain(range: Range, group: readonly string[], required: number, present: number): string {
    if (group.length === 0) return 'No storage node has joined the cluster';
    const absent = group
      .filter((id) => !this.isAlive(id, range))
      .map(
        (id) =>
          `${this.ring.current.nameOf(id)} ${this.byMember.has(id) ? 'has no shard for them yet' : 'is down'}`,
      );
    const lead = present === 0 ? 'Storage is down' : 'Too few replicas are alive';
    const count = `${required} needed, ${present} alive of ${group.length}`;
    return `${lead} for log partitions ${describeRuns([range])}: ${[count, ...absent].join('; ')}`;
  }

  private followPeers(): void {
    const peers = this.nodes.upWith('storage').filter(({ record }) => record.memberId !== null);
    for (const [peer, { ending }] of this.followed) {
      if (peers.includes(peer)) continue;
      ending.abort();
      this.followed.delete(peer);
    }
    for (const peer of peers.filter((candidate) => !this.followed.has(candidate))) {
      const entry = { replica: new RemoteReplica(peer, this.ring), ending: new AbortController() };
      this.followed.set(peer, entry);
      void entry.replica.follow(() => this.changed.ring(), entry.ending.signal);
    }
    const all = [
      ...[...this.followed.values()].map(({ replica }) => replica),
      ...(this.own ? [this.own] : []),
    ];
    this.byMember = new Map(all.map((replica) => [replica.memberId, replica]));
    this.up = [...this.byMember.values()].sort((left, right) => (left.memberId < right.memberId ? -1 : 1));
    this.changed.ring();
  }
}
