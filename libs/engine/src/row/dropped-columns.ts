import type { Table } from '@varve/schema';
import type { Slice } from '@varve/types';
import { RowBuilder } from './row-builder';
import { RowReader } from './row-codec';

const END_OF_TIME = 2n ** 63n;

const byTable = new WeakMap<Table, DroppedColumns>();

/** Takes the items of one table's dropped columns out of its rows. */
export class DroppedColumns {
  private readonly item = new RowReader();
  private readonly builder = new RowBuilder();

  /** `cutoffs` holds, by column id, the last timestamp that is taken out. */
  private constructor(
    private readonly cutoffs: ReadonlyMap<number, bigint>,
    private readonly table: Table,
  ) {}

  /** What a read must not show. Undefined if the table has dropped nothing. */
  static of(table: Table | undefined): DroppedColumns | undefined {
    if (!table?.droppedColumns) return undefined;
    let dropped = byTable.get(table);
    if (dropped) return dropped;
    const cutoffs = cutoffsOf(table);
    const present = new Set(table.columns.map(({ id }) => id));
    for (const id of cutoffs.keys()) if (!present.has(id)) cutoffs.set(id, END_OF_TIME);
    byTable.set(table, (dropped = new this(cutoffs, table)));
    return dropped;
  }

  /** The same, for a log partition that may not have reached the latest drops yet. */
  static asOf(table: Table | undefined, version: number): DroppedColumns | undefined {
    const reached = table?.droppedColumns?.filter(({ schemaVersion = 0 }) => schemaVersion <= version);
    return this.of(
      reached?.length === table?.droppedColumns?.length ? table : { ...table!, droppedColumns: reached },
    );
  }

  /** Only what no read will show again, even if a column is added back. */
  forGood(): DroppedColumns {
    return new DroppedColumns(cutoffsOf(this.table), this.table);
  }

  /** Empty if nothing else is left. Valid until the next call, and no longer than `row`. */
  strip(row: Slice): Slice {
    if (!this.areIn(row)) return row;
    const item = this.item.open(row);
    this.builder.reset();
    while (item.next()) if (!this.covers(item)) this.builder.add(item);
    return this.builder.finish();
  }

  private areIn(row: Slice): boolean {
    const item = this.item.open(row);
    while (item.next()) if (this.covers(item)) return true;
    return false;
  }

  private covers(item: RowReader): boolean {
    const cutoff = this.cutoffs.get(item.column);
    return cutoff !== undefined && (cutoff === END_OF_TIME || item.timestamp <= cutoff);
  }
}

/** A later drop with an earlier time brings nothing back, since a compaction may have removed it already. */
function cutoffsOf({ droppedColumns = [] }: Table): Map<number, bigint> {
  const cutoffs = new Map<number, bigint>();
  for (const { id, droppedAt, sparesLaterCells } of droppedColumns) {
    const cutoff = sparesLaterCells ? BigInt(droppedAt) : END_OF_TIME;
    if (cutoff >= (cutoffs.get(id) ?? cutoff)) cutoffs.set(id, cutoff);
  }
  return cutoffs;
}
