import type { EntryHeader } from '../entry/entry-codec';
import type { Origin } from '../entry/mutation-codec';

/** Far longer than any append is retried while the log's clock runs. */
export const WRITER_MEMORY_MICROS = 7 * 86_400 * 1e6;

/** A mutation that was in the log and had no effect, because of what it found. */
export interface Refusal {
  readonly writerId: number;
  readonly sequence: number;
  readonly origin: Origin;
  /** From the origin's base offset. */
  readonly offsetDelta: number;
  readonly reason: string;
  readonly logPartition: number;
  /** The time that it would have had. */
  readonly timeMicros: number;
}

export interface PartitionSnapshot {
  readonly partition: number;
  readonly nextOffset: number;
  readonly clockMicros: number;
  /** The last schema change that it has passed, if that is not the checkpoint's last. */
  readonly schemaVersion?: number;
  readonly writers: readonly (readonly [id: number, sequence: number, lastSeenMicros: number])[];
  readonly marks: readonly (readonly [sourceIdentity: number, sourcePartition: number, offset: number])[];
  /** Those that nobody has been told of yet, if any. */
  readonly refusals?: readonly Refusal[];
}

export function emptyPartition(partition: number): PartitionSnapshot {
  return { partition, nextOffset: 0, clockMicros: 0, writers: [], marks: [] };
}

/** What apply remembers of one log partition. It is kept apart from the others so that a shard can be divided. */
export class PartitionState {
  nextOffset: number;
  /** The latest time given to a mutation, or carried by an entry. */
  clockMicros: number;
  schemaVersion: number;
  refusals: Refusal[];
  readonly partition: number;
  private readonly writers = new Map<number, { sequence: number; lastSeenMicros: number }>();
  /** Source identity → source partition → the highest offset applied. */
  private readonly marks = new Map<number, Map<number, number>>();

  constructor(snapshot: PartitionSnapshot, shardSchemaVersion: number) {
    this.schemaVersion = snapshot.schemaVersion ?? shardSchemaVersion;
    this.partition = snapshot.partition;
    this.nextOffset = snapshot.nextOffset;
    this.clockMicros = snapshot.clockMicros;
    this.refusals = [...(snapshot.refusals ?? [])];
    for (const [id, sequence, lastSeenMicros] of snapshot.writers)
      this.writers.set(id, { sequence, lastSeenMicros });
    for (const [sourceIdentity, partition, offset] of snapshot.marks) {
      this.setMark({ sourceIdentity, partition }, offset);
    }
  }

  /** False for a copy of an entry that was seen before. The next mutation gets at least the entry's clock. */
  admit({ writerId, sequence, clockMicros }: EntryHeader): boolean {
    const writer = this.writers.get(writerId);
    const isRemembered = writer !== undefined && this.remembers(writer.lastSeenMicros);
    if (isRemembered && sequence <= writer.sequence) return false;
    this.clockMicros = Math.max(this.clockMicros, clockMicros - 1);
    this.writers.set(writerId, { sequence, lastSeenMicros: this.clockMicros });
    return true;
  }

  markOf(source: Omit<Origin, 'baseOffset'>): number {
    return this.marks.get(source.sourceIdentity)?.get(source.partition) ?? -1;
  }

  setMark(source: Omit<Origin, 'baseOffset'>, offset: number): void {
    const marks = this.marks.get(source.sourceIdentity) ?? new Map<number, number>();
    this.marks.set(source.sourceIdentity, marks.set(source.partition, offset));
  }

  snapshot(shardSchemaVersion: number): PartitionSnapshot {
    for (const [id, { lastSeenMicros }] of this.writers)
      if (!this.remembers(lastSeenMicros)) this.writers.delete(id);
    return {
      partition: this.partition,
      nextOffset: this.nextOffset,
      clockMicros: this.clockMicros,
      ...(this.schemaVersion < shardSchemaVersion && { schemaVersion: this.schemaVersion }),
      writers: [...this.writers].map(([id, { sequence, lastSeenMicros }]) => [id, sequence, lastSeenMicros]),
      marks: [...this.marks].flatMap(([identity, marks]) =>
        [...marks].map(([partition, offset]) => [identity, partition, offset] as const),
      ),
      ...(this.refusals.length > 0 && { refusals: [...this.refusals] }),
    };
  }

  private remembers(lastSeenMicros: number): boolean {
    return this.clockMicros - lastSeenMicros < WRITER_MEMORY_MICROS;
  }
}
