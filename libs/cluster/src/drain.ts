import { UnavailableError } from './errors';
import type { NodeDirectory } from './peers/node-directory';

/** Which storage nodes have been drained. That ends with a node's restart, which gives it another id. */
export class Drain {
  static readonly NOTICE = 'The storage node has been drained, and takes no writes until it is restarted';
  private readonly drainedNodeIds = new Set<string>();

  constructor(private readonly nodes: NodeDirectory) {}

  /** Whether this node takes no writes: it has been drained itself, or has no storage and all that it can reach has been. */
  get isDrained(): boolean {
    const { nodes, drainedNodeIds } = this;
    if (drainedNodeIds.size === 0) return false;
    if (nodes.has('storage')) return drainedNodeIds.has(nodes.self.id);
    const up = nodes.upWith('storage');
    return up.length > 0 && up.every(({ record }) => drainedNodeIds.has(record.id));
  }

  began(nodeId: string): void {
    this.drainedNodeIds.add(nodeId);
  }

  refuseWrites(): void {
    if (this.isDrained) throw new UnavailableError(Drain.NOTICE);
  }
}
