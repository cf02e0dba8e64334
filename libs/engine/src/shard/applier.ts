import { isCounterTable, Schema, type Table } from '@varve/schema';
import type { Slice } from '@varve/types';
import { type Entry, EntryKind, readEntry, readSchemaPayload } from '../entry/entry-codec';
import { FROM_CQL, Mutation, MutationFlag, readOrigin } from '../entry/mutation-codec';
import { CorruptionError, UnreadableEntryError } from '../errors';
import type { Memtable } from '../memtable/memtable';
import { fillStamp } from '../row/row-codec';
import type { Checkpoint } from './manifest';
import { PartitionState, type Refusal } from './partition-state';
import { Needs, PendingResolver } from './pending-resolver';

/** Where mutations go. */
export interface ApplyTarget {
  /** Undefined for a table that the shard does not hold. */
  memtableFor(table: Table): Memtable | undefined;
  /**
   * The row's live cells, from everything that has been applied. It goes by its own log partition's schema version, since how far the
   * shard's others have got differs between replicas.
   */
  currentRow(tableId: number, key: Slice, nowMicros: number, schemaVersion: number): Slice;
}

/** Replays log entries, each exactly once. It depends on nothing but the entries and the checkpoint it starts at. */
export class Applier {
  mutationCount = 0;
  repeatCount = 0;
  refusalCount = 0;
  schema!: Schema;
  /** With other replicas, which can read the row, to refuse a write for a damaged file would set this one apart. */
  stopsAtDamage = false;

  private tables!: Map<number, Table>;
  private readonly partitions: Map<number, PartitionState>;
  private readonly mutation = new Mutation();
  private readonly resolver = new PendingResolver();

  constructor(
    checkpoint: Checkpoint,
    private readonly clusterTag: number,
    private readonly target: ApplyTarget,
  ) {
    this.adopt(new Schema(checkpoint.schema));
    this.partitions = new Map(
      checkpoint.partitions.map((state) => [
        state.partition,
        new PartitionState(state, checkpoint.schema.version),
      ]),
    );
  }

  table(id: number): Table | undefined {
    return this.tables.get(id);
  }

  nextOffsets(): Map<number, number> {
    return new Map([...this.partitions].map(([partition, state]) => [partition, state.nextOffset]));
  }

  refusals(): Refusal[] {
    return [...this.partitions.values()].flatMap((state) => state.refusals);
  }

  forgetRefusals(): void {
    for (const state of this.partitions.values()) state.refusals = [];
  }

  checkpoint(): Checkpoint {
    return {
      schema: this.schema,
      partitions: [...this.partitions.values()].map((state) => state.snapshot(this.schema.version)),
    };
  }

  /** Stamps the entry's rows in place. */
  apply(partition: number, offset: number, bytes: Slice): void {
    const state = this.partitions.get(partition)!;
    const entry = this.verify(partition, offset, state, bytes);
    if (!state.admit(entry)) this.repeatCount++;
    else if (entry.kind === EntryKind.Mutations) this.applyMutations(entry, state);
    else if (entry.kind === EntryKind.Schema) this.applySchemaChange(entry, state);
    state.nextOffset = offset + 1;
  }

  private verify(partition: number, offset: number, state: PartitionState, bytes: Slice): Entry {
    try {
      if (offset !== state.nextOffset)
        throw new CorruptionError(`offset ${state.nextOffset} should come first`);
      const entry = readEntry(bytes);
      if (entry.clusterTag !== this.clusterTag)
        throw new CorruptionError('another cluster of this name wrote it');
      if (entry.kind < EntryKind.Mutations || entry.kind > EntryKind.Tick)
        throw new CorruptionError(`this release does not know its kind, ${entry.kind}`);
      if (entry.kind === EntryKind.Schema) this.refuseSchemaGap(entry);
      return entry;
    } catch (error) {
      if (!(error instanceof CorruptionError)) throw error;
      const place = `offset ${offset} in partition ${partition} of the mutation log`;
      throw new UnreadableEntryError(`Cannot apply the entry at ${place}: ${error.message}`);
    }
  }

  private refuseSchemaGap(entry: Entry): void {
    const { version } = readSchemaPayload(entry.payload);
    if (version > this.schema.version + 1) {
      throw new CorruptionError(`it goes from schema version ${this.schema.version} to ${version}`);
    }
  }

  /** Every log partition has every change, in order, so the shard follows whichever is furthest. */
  private applySchemaChange(entry: Entry, state: PartitionState): void {
    const { version, change } = readSchemaPayload(entry.payload);
    state.schemaVersion = Math.max(state.schemaVersion, version);
    if (version > this.schema.version) this.adopt(this.schema.with(change));
  }

  private adopt(schema: Schema): void {
    this.schema = schema;
    this.tables = new Map(schema.tables.map((table) => [table.id, table]));
  }

  private applyMutations(entry: Entry, state: PartitionState): void {
    const { payload, writerId, sequence } = entry;
    const { mutation } = this;
    const origin = readOrigin(payload);
    const isFromSource = origin.sourceIdentity !== FROM_CQL.sourceIdentity;
    const appliedDelta = isFromSource ? state.markOf(origin) - origin.baseOffset : -1;
    let offsetDelta = 0;
    let tableId = -1;
    let memtable: Memtable | undefined;
    let hasCounters = false;
    let writeMicros = 0;

    while (payload.hasMore) {
      const { flags, row } = mutation.readFrom(payload);
      offsetDelta = mutation.offsetDelta;
      if (offsetDelta <= appliedDelta) {
        this.repeatCount++;
        continue;
      }
      if (flags & MutationFlag.Delayed)
        state.clockMicros = Math.max(state.clockMicros, entry.clockMicros + mutation.delayMicros - 1);
      // A batch may name one row twice. Each append needs its own paths, and a second sum must win over the first.
      if (!(flags & MutationFlag.Continues)) writeMicros = ++state.clockMicros;
      else if (flags & MutationFlag.HasPending) state.clockMicros++;
      if (mutation.tableId !== tableId) {
        tableId = mutation.tableId;
        const table = this.tables.get(tableId);
        memtable = table && this.target.memtableFor(table);
        hasCounters = table !== undefined && isCounterTable(table);
      }
      // The table has been dropped.
      if (!memtable) continue;

      if (!(flags & MutationFlag.Stamped))
        fillStamp(row, row.start, hasCounters ? state.clockMicros : writeMicros);
      if (flags & MutationFlag.Range) {
        memtable.deleteRange(mutation.key, mutation.endKey, row);
      } else if (!(flags & MutationFlag.HasPending)) {
        memtable.putRow(mutation.key, row);
      } else {
        const reason = this.resolveAndPut(memtable, state);
        if (reason !== undefined) {
          const place = { logPartition: state.partition, timeMicros: writeMicros };
          state.refusals.push({ writerId, sequence, origin, offsetDelta, reason, ...place });
          this.refusalCount++;
          continue;
        }
      }
      this.mutationCount++;
    }
    if (isFromSource && offsetDelta > appliedDelta) state.setMark(origin, origin.baseOffset + offsetDelta);
  }

  /** Returns why it could not, if so. */
  private resolveAndPut(
    memtable: Memtable,
    { clockMicros, schemaVersion }: PartitionState,
  ): string | undefined {
    const { tableId, key, row } = this.mutation;
    let current: Slice | undefined;
    try {
      current = this.readFirst(memtable, clockMicros, schemaVersion);
    } catch (error) {
      if (!(error instanceof CorruptionError) || this.stopsAtDamage) throw error;
      // Every replay would stop here too, and take the shard's sound tables with it.
      return `${error.message}, so the row could not be read and was left as it was`;
    }
    const resolved = this.resolver.resolve(row, clockMicros, current);
    if (!resolved) return this.describeRefusal(tableId);
    if (resolved.length > 0) memtable.putRow(key, resolved);
    return undefined;
  }

  private readFirst(memtable: Memtable, clockMicros: number, schemaVersion: number): Slice | undefined {
    const { tableId, key, row } = this.mutation;
    const needs = this.resolver.needsOf(row);
    if (needs === Needs.Nothing) return undefined;
    const recent = needs === Needs.Counters ? memtable.undisputedRow(key) : undefined;
    const isSettled = recent !== undefined && this.resolver.isSettledBy(row, recent);
    return isSettled ? recent : this.target.currentRow(tableId, key, clockMicros, schemaVersion);
  }

  private describeRefusal(tableId: number): string {
    const { keyspace, name, columns, droppedColumns = [] } = this.tables.get(tableId)!;
    const { refusedColumn, objection } = this.resolver;
    const column = [...columns, ...droppedColumns].find(({ id }) => id === refusedColumn)!;
    return `${objection(`${column.name} of ${keyspace}.${name}`)}, so the row was left as it was`;
  }
}
