import { randomBytes } from 'node:crypto';
import { Client } from 'cassandra-driver';
import { LOOPBACK } from '../../infra/ports';

export const BLOBS_TABLE = 'bench.blobs';
export const BLOB_BYTES = 16 * 1024;
const WRITES_AT_ONCE = 64;

/** Random values, which do not compress: the quickest way to many bytes of SSTables. */
export async function writeBlobs(
  cqlPort: number,
  firstId: number,
  endId: number,
  host = LOOPBACK,
): Promise<void> {
  const client = new Client({
    contactPoints: [`${host}:${cqlPort}`],
    localDataCenter: 'datacenter1',
    socketOptions: { readTimeout: 0 },
  });
  let id = firstId;
  const write = async (): Promise<void> => {
    while (id < endId) {
      const values = [id++, randomBytes(BLOB_BYTES)];
      await client.execute(`INSERT INTO ${BLOBS_TABLE} (id, value) VALUES (?, ?)`, values, { prepare: true });
    }
  };
  try {
    await client.execute(`CREATE TABLE IF NOT EXISTS ${BLOBS_TABLE} (id int PRIMARY KEY, value blob)`);
    await Promise.all(Array.from({ length: WRITES_AT_ONCE }, write));
  } finally {
    await client.shutdown();
  }
}
