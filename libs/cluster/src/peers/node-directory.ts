import { isDeepStrictEqual } from 'node:util';
import type { NodeRecord, NodeStore } from '@varve/catalog';
import type { Role } from '@varve/config';
import { Bell } from '../waiting';
import { Peer, type PeerAccess } from './peer';

/** The nodes that the catalog lists, each with a link that tells whether it is up. */
export class NodeDirectory {
  /** Rung when a node comes, goes, changes its record, or is found to be up or down. */
  readonly changed = new Bell();
  /** The other nodes, in the order of their ids. */
  peers: readonly Peer[] = [];
  /** Whether the catalog listed this node at the last refresh. */
  isListed = false;
  /** Of this node, once it serves the native protocol. */
  cqlPort: number | undefined = undefined;
  private isClosed = false;

  /** Without a store, this node is the whole cluster. */
  constructor(
    public self: NodeRecord,
    private readonly store?: Pick<NodeStore, 'list'>,
    private readonly access: PeerAccess = { secret: '' },
  ) {}

  has(role: Role): boolean {
    return this.self.roles.includes(role);
  }

  /** Other nodes only. */
  upWith(role: Role): Peer[] {
    return this.peers.filter((peer) => peer.link.isUp && peer.has(role));
  }

  /** For work that one node of a role should do. Nodes that can reach each other agree on which. */
  isFirstWith(role: Role): boolean {
    return this.has(role) && this.upWith(role).every(({ record }) => record.id > this.self.id);
  }

  async refresh(): Promise<void> {
    const records = await this.store?.list();
    if (!records || this.isClosed) return;
    const before = this.peers;
    const recordsBefore = before.map(({ record }) => record);
    this.isListed = records.some(({ id }) => id === this.self.id);
    this.peers = records.filter(({ id }) => id !== this.self.id).map((record) => this.peerFor(record));
    const removed = before.filter((peer) => !this.peers.includes(peer));
    for (const { link } of removed) link.close();
    if (
      !isDeepStrictEqual(
        recordsBefore,
        this.peers.map(({ record }) => record),
      )
    )
      this.changed.ring();
  }

  /** Refreshes, and waits until every node is known to be up or down. */
  async survey(): Promise<void> {
    await this.refresh();
    await Promise.all(this.peers.map(({ link }) => link.tried));
  }

  close(): void {
    this.isClosed = true;
    for (const { link } of this.peers) link.close();
  }

  private peerFor(record: NodeRecord): Peer {
    const known = this.peers.find((peer) => peer.record.id === record.id);
    if (!known) return new Peer(record, this.access, () => this.changed.ring());
    known.record = record;
    return known;
  }
}
