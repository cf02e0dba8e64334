import type { Catalog } from '@varve/catalog';
import type { Offsets } from '@varve/log';
import pLimit from 'p-limit';

/** Tells the nodes that trim the mutation log what this one still needs of it: for its shards, and for its operations. */
export class LogHolds {
  private readonly byHolder = new Map<string, Offsets>();
  private readonly inTurn = pLimit(1);
  private published = '';
  private publishedMillis = 0;

  constructor(
    private readonly memberId: string,
    private readonly catalog: Pick<Catalog, 'logHolds'>,
    private readonly maxAbsenceMillis: number,
  ) {}

  /** Replaces what the holder held. Once it resolves, no trimming that begins goes past these offsets. */
  hold(holder: string, offsets: Offsets): Promise<void> {
    this.byHolder.set(holder, offsets);
    return this.inTurn(() => this.publish());
  }

  /** The same for all that is left of these log partitions, while the offsets are not yet known. */
  holdAll(holder: string, partitions: readonly number[]): Promise<void> {
    return this.hold(holder, new Map(partitions.map((partition) => [partition, 0])));
  }

  /** The others hear of it with the next hold, which the shards renew every few seconds. */
  release(holder: string): void {
    this.byHolder.delete(holder);
  }

  private async publish(): Promise<void> {
    const least = new Map<number, number>();
    for (const [partition, offset] of [...this.byHolder.values()].flatMap((held) => [...held]))
      least.set(partition, Math.min(offset, least.get(partition) ?? offset));
    const text = JSON.stringify([...least]);
    const timeMillis = Date.now();
    // Saying it again also shows that the node is still there.
    if (text === this.published && timeMillis - this.publishedMillis < this.maxAbsenceMillis / 4) return;
    this.published = '';
    await this.catalog.logHolds.put({ memberId: this.memberId, timeMillis, offsets: [...least] });
    [this.published, this.publishedMillis] = [text, timeMillis];
  }
}
