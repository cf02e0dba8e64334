import { copyFileSync, readdirSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DiskFolder, fileIdsOf, sstableName } from '@varve/engine';
import { MANIFEST_NAME, readManifest } from '../../libs/engine/src/shard/manifest';
import { eventually } from '../support/eventually';
import type { ClusterNode, TestCluster } from '../support/test-cluster';

const AT_ALL = { consistency: 'ALL' };

/** Gives the newer of a table's two SSTables the bytes of the older. A running shard keeps the file that it has open, and a snapshot gets the other. */
function swapFile(node: ClusterNode, keyspace: string, name: string) {
  const root = join(node.data, 'storage');
  for (const path of readdirSync(root, { recursive: true, encoding: 'utf8' })) {
    if (!path.endsWith(MANIFEST_NAME)) continue;
    const folder = DiskFolder.existing(dirname(join(root, path)));
    const { schema, tables } = readManifest(folder)!;
    const { id } = schema.tables.find((table) => table.keyspace === keyspace && table.name === name)!;
    const [older, newer] = fileIdsOf({ tables: tables.filter(({ tableId }) => tableId === id) }).map(
      (fileId) => folder.pathOf(sstableName(fileId)),
    );
    if (!newer) continue;
    const draft = join(node.folder, 'swapped');
    copyFileSync(older, draft);
    renameSync(draft, newer);
  }
}

/** Of a comparison that must fail. */
export async function compareErrors(asked: ClusterNode, keyspace: string) {
  const { id } = await asked.ok('POST', '/operations', { type: 'compare', keyspace });
  const { state, errors } = await eventually(async () => {
    const operation = await asked.ok('GET', `/operations/${id}`);
    expect(operation.completionTime).not.toBeNull();
    return operation;
  });
  expect(state).toBe('FAILED');
  return errors;
}

export function compareCases(cluster: TestCluster) {
  beforeAll(() => cluster.createKeyspace('compared'));

  test('finds replicas equal while counters change, whatever each has compacted', async () => {
    const [first, second] = cluster.nodes;
    await first.cql('CREATE TABLE compared.hits (k int PRIMARY KEY, n counter)');
    const countAll = () =>
      Promise.all(
        Array.from({ length: 20 }, (_, key) =>
          first.cql(`UPDATE compared.hits SET n = n + 1 WHERE k = ${key}`),
        ),
      );
    await countAll();
    await second.operate('compact', { keyspace: 'compared' });
    let isComparing = true;
    const counting = (async () => {
      while (isComparing) await countAll();
    })();
    const { response } = await second
      .operate('compare', { keyspace: 'compared', tables: ['hits'] })
      .finally(() => (isComparing = false));
    await counting;
    expect(response).toEqual({ tables: 1, logPartitions: 16, replicas: 3, rows: 20, notes: [] });
  });

  test('names a replica with a sound file of other content, until that is rebuilt', async () => {
    const [first, second, odd] = cluster.nodes;
    await first.cql('CREATE TABLE compared.notes (k int PRIMARY KEY, v text)');
    for (const value of ['old', 'new']) {
      await first.cql(`INSERT INTO compared.notes (k, v) VALUES (1, '${value}')`, AT_ALL);
      await odd.operate('flush');
    }
    // The node may still be merging its shards after an earlier case, and so link the file before it is swapped.
    const errors = await eventually(() => {
      swapFile(odd, 'compared', 'notes');
      return compareErrors(first, 'compared');
    });

    const counted = async () =>
      (await Promise.all(cluster.nodes.map((node) => node.metric('varve_replica_differences_total')))).reduce(
        (sum, count) => sum! + count!,
      );
    const others = [first, second]
      .map(({ peerAddress }) => peerAddress)
      .sort()
      .join(' and ');
    const message = `compared.notes differs in log partitions 4: ${others} (1 row) against ${odd.peerAddress} (1 row). Run rebuild on ${odd.peerAddress}.`;
    expect(errors).toEqual([{ source: odd.peerAddress, message }]);
    expect(await counted()).toBe(1);

    await odd.operate('rebuild');
    await cluster.serving();
    expect(
      (await first.operate('compare', { keyspace: 'compared', tables: ['notes'] })).response,
    ).toMatchObject({ rows: 1 });
  }, 300_000);
}
