import { copyFileSync, readdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DiskFolder, fileIdsOf, sstableName } from '@varve/engine';
import { MANIFEST_NAME, readManifest } from '../../libs/engine/src/shard/manifest';
import { eventually } from '../support/eventually';
import type { ClusterNode, TestCluster } from '../support/test-cluster';

const AT_ALL = { consistency: 'ALL' };

/** The paths of a table's SSTables on a node that has stopped, oldest first. */
function filesOf(node: ClusterNode, keyspace: string, name: string): string[] {
  const paths = readdirSync(node.data, { recursive: true, encoding: 'utf8' });
  return paths
    .filter((path) => path.endsWith(MANIFEST_NAME))
    .flatMap((path) => {
      const folder = DiskFolder.existing(dirname(join(node.data, path)));
      const { schema, tables } = readManifest(folder)!;
      const { id } = schema.tables.find((table) => table.keyspace === keyspace && table.name === name)!;
      return fileIdsOf({ tables: tables.filter(({ tableId }) => tableId === id) }).map((fileId) =>
        folder.pathOf(sstableName(fileId)),
      );
    });
}

export function compareCases(cluster: TestCluster) {
  async function errorsOf(asked: ClusterNode) {
    const { id } = await asked.ok('POST', '/operations', { type: 'compare', keyspace: 'compared' });
    const { state, errors } = await eventually(async () => {
      const operation = await asked.ok('GET', `/operations/${id}`);
      expect(operation.completionTime).not.toBeNull();
      return operation;
    });
    expect(state).toBe('FAILED');
    return errors;
  }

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

  test('names a replica that is down, and one with a sound file of other content, until that is rebuilt', async () => {
    const [first, second, odd] = cluster.nodes;
    await first.cql('CREATE TABLE compared.notes (k int PRIMARY KEY, v text)');
    for (const value of ['old', 'new']) {
      await first.cql(`INSERT INTO compared.notes (k, v) VALUES (1, '${value}')`, AT_ALL);
      await odd.operate('flush');
    }
    await odd.stop();
    try {
      const [older, newer] = filesOf(odd, 'compared', 'notes');
      rmSync(newer);
      copyFileSync(older, newer);
      expect(await errorsOf(first)).toEqual([
        { source: odd.peerAddress, message: `${odd.peerAddress} is down, and was not compared` },
      ]);
    } finally {
      await odd.start();
      await cluster.serving();
    }

    const counted = async () =>
      (await Promise.all(cluster.nodes.map((node) => node.metric('varve_replica_differences_total')))).reduce(
        (sum, count) => sum! + count!,
      );
    const others = [first, second]
      .map(({ peerAddress }) => peerAddress)
      .sort()
      .join(' and ');
    const message = `compared.notes differs in log partitions 4: ${others} (1 row) against ${odd.peerAddress} (1 row). Run rebuild on ${odd.peerAddress}.`;
    expect(await errorsOf(first)).toEqual([{ source: odd.peerAddress, message }]);
    expect(await counted()).toBe(1);

    await odd.operate('rebuild');
    await cluster.serving();
    expect(
      (await first.operate('compare', { keyspace: 'compared', tables: ['notes'] })).response,
    ).toMatchObject({ rows: 1 });
  }, 300_000);
}
