import { crc32 } from '@node-rs/crc32';
import { KeyEnd, keyEndOf, partitionPrefixLength } from '@varve/engine';
import { ByteReader, ByteWriter, Slice, viewOf } from '@varve/types';
import { CqlError } from '../cql-error';

/*
 *   ┌─────────┬────────────┬───────────────────┬────────────┬────────────────────┬────────┐
 *   │ version │ rows given │ rows in partition │ log offset │ the last row's key │ CRC-32 │
 *   │ 1       │ varint     │ varint            │ varint     │                    │ 4      │
 *   └─────────┴────────────┴───────────────────┴────────────┴────────────────────┴────────┘
 *
 * The checksum also covers the table's id and the statement's text, so a state fits no other statement, nor a
 * table that was recreated under the same name.
 */

const VERSION = 1;
const CHECKSUM_BYTES = 4;

export interface PagingState {
  readonly lastKey: Uint8Array;
  /** How many rows the last row's partition has given, over all pages. */
  readonly rowsInPartition: number;
  /** On all pages so far. */
  readonly rowsGiven: number;
  /** In the last row's log partition: no later page comes from a replica that is behind it. */
  readonly logOffset?: number;
}

export class PagingStateCodec {
  private readonly seed: number;

  constructor(tableId: number, query: string) {
    this.seed = crc32(`${tableId} ${query}`);
  }

  encode({ rowsGiven, rowsInPartition, logOffset = 0, lastKey }: PagingState): Uint8Array {
    const out = new ByteWriter();
    out.uint8(VERSION);
    out.varint(rowsGiven);
    out.varint(rowsInPartition);
    out.varint(logOffset);
    out.raw(lastKey);
    out.uint32(crc32(out.subarray(), this.seed));
    return out.copy();
  }

  decode(bytes: Uint8Array): PagingState {
    const length = bytes.length - CHECKSUM_BYTES;
    if (length < 1 || bytes[0] !== VERSION) throw invalidPagingState();
    const body = bytes.subarray(0, length);
    if (crc32(body, this.seed) !== viewOf(bytes).getUint32(length)) throw invalidPagingState();
    const input = ByteReader.over(body.subarray(1));
    const state = {
      rowsGiven: input.varint(),
      rowsInPartition: input.varint(),
      logOffset: input.varint(),
      lastKey: input.copy(),
    };
    // Anyone can work out a checksum.
    if (
      !(state.rowsGiven + state.rowsInPartition + state.logOffset >= 0) ||
      !isRowKey(Slice.of(state.lastKey))
    )
      throw invalidPagingState();
    return state;
  }
}

function isRowKey(key: Slice): boolean {
  const end = keyEndOf(key);
  return (end === KeyEnd.Row || end === KeyEnd.Static) && partitionPrefixLength(key) < key.length;
}

export function invalidPagingState(): CqlError {
  return new CqlError(
    'protocol',
    'Invalid value for the paging state: it is damaged, or is from another statement or table',
  );
}
