import type { Database } from './database';
import { NodeEntity } from './entities/node.entity';

export interface NodeRecord {
  readonly id: string;
  readonly roles: readonly string[];
  /** `host:port`, where the other nodes reach it. */
  readonly peerAddress: string;
  readonly httpUrl: string;
  /** Of Varve. */
  readonly version: string;
  /** Its place on the ring, which outlasts a restart. Null without the storage role. */
  readonly memberId: string | null;
  /** `ip:port`, where drivers reach it. Until it serves them, that of the member's last run, or null. */
  readonly cqlAddress: string | null;
  readonly rack: string | null;
}

/** The processes that have joined the cluster. One that is listed may be down. */
export class NodeStore {
  constructor(private readonly database: Database) {}

  /** Adds the node or replaces it. */
  async put(node: NodeRecord): Promise<void> {
    const row = { ...node, roles: [...node.roles] };
    await this.database.write((manager) => manager.upsert(NodeEntity, row, ['id']));
  }

  /** In the order of their ids. */
  async list(): Promise<NodeRecord[]> {
    const nodes = await this.database.read((manager) => manager.find(NodeEntity));
    // Sorted here because the databases' collations differ.
    return nodes.map((node) => ({ ...node })).sort((left, right) => (left.id < right.id ? -1 : 1));
  }

  /** Does nothing if it is gone already. */
  async remove(id: string): Promise<void> {
    await this.database.write((manager) => manager.delete(NodeEntity, { id }));
  }
}
