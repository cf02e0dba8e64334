import { type DiskState, diskStateOf, type DiskUsage, percentUsed, stopsWrites } from '@varve/guardrails';
import { Bell } from '../waiting';
import type { GuardrailRegistry } from './guardrail-registry';

/** How the fullest disk of the storage nodes stands, by their last measurements and today's thresholds. */
export class DiskWatch {
  readonly changed = new Bell();
  private readonly usageByNode = new Map<string, DiskUsage>();
  private fullest: DiskUsage | undefined = undefined;

  constructor(private readonly guardrails: GuardrailRegistry) {
    guardrails.changed.listen(() => this.review());
  }

  get state(): DiskState {
    return diskStateOf(this.fullest, this.guardrails.limitsFor());
  }

  get stopsWrites(): boolean {
    return stopsWrites(this.state, this.guardrails.limitsFor());
  }

  measured(nodeId: string, usage: DiskUsage): void {
    this.usageByNode.set(nodeId, usage);
    this.review();
  }

  /** A node that is down takes no writes, so its disk holds none back. */
  keepOnly(nodeIds: readonly string[]): void {
    for (const id of this.usageByNode.keys()) if (!nodeIds.includes(id)) this.usageByNode.delete(id);
    this.review();
  }

  private review(): void {
    const limits = this.guardrails.limitsFor();
    const usages = [...this.usageByNode.values()];
    this.fullest = usages
      .sort((left, right) => percentUsed(left, limits) - percentUsed(right, limits))
      .at(-1);
    this.changed.ring();
  }
}
