import { createHash } from 'node:crypto';
import { ByteWriter } from '@varve/types';
import { PageReader } from '../read/page-codec';
import { hasPath, ROW_COLUMN, RowReader } from '../row/row-codec';

/*
 * What is hashed of a live row. Its stored bytes would not do: they also say when each cell was applied, and for how long
 * it shadows others once it has expired.
 *
 *   row   ┌───────┬───────┬───┐
 *         │ key   │ cell* │ 0 │
 *         │ sized │       │ 1 │
 *         └───────┴───────┴───┘
 *   cell  ┌───────────┬──────┬───────────────┬─────────────────────┬───────┬───────┐
 *         │ column id │ kind │ timestamp, µs │ expiry, s, or 0     │ path? │ value │
 *         │ varint    │ 1    │ int64         │ float64             │ sized │ sized │
 *         └───────────┴──────┴───────────────┴─────────────────────┴───────┴───────┘
 */

/** No live cell is in this column. */
const END_OF_ROW = ROW_COLUMN;

export interface Digest {
  readonly rowCount: number;
  readonly hash: string;
}

/** Hashes what reads show, in key order. Where the pages end makes no difference. */
export class LiveDigest {
  private rowCount = 0;
  private readonly hash = createHash('sha256');
  private readonly page = new PageReader();
  private readonly item = new RowReader();
  private readonly out = new ByteWriter();

  /** The entries of a `ReadPage` with every column. */
  add(entries: Uint8Array): void {
    const { page, item } = this;
    const out = this.out.reset();
    for (page.open(entries); page.next(); this.rowCount++) {
      out.sized(page.key);
      for (item.open(page.row); item.next();) {
        out.varint(item.column);
        out.uint8(item.kind);
        out.uint32(item.timestampHigh);
        out.uint32(item.timestampLow);
        const expiryAt = out.claim(8);
        out.view.setFloat64(expiryAt, item.ttlSeconds > 0 ? item.expiresAtSeconds : 0);
        if (hasPath(item.kind)) out.sized(item.path);
        out.sized(item.value);
      }
      out.varint(END_OF_ROW);
    }
    this.hash.update(out.subarray());
  }

  finish(): Digest {
    return { rowCount: this.rowCount, hash: this.hash.digest('base64') };
  }
}
