import { eventually } from '../support/eventually';
import { nodesPerTest } from '../support/test-node';

const newNode = nodesPerTest();
const ADD = 'UPDATE ks.totals SET n = n + 1 WHERE k = :k';
const increments = Array.from({ length: 500 }, (_, k) => ({ k }));

test('a lone node is rebuilt from its backup and the log, unless a restore overtakes the copy', async () => {
  const node = newNode({ 'storage.shards': 1 });
  const settings = {
    'backup.allowed_roots': node.folder,
    'backup.location': `file://${node.folder}/backups`,
  };
  const total = async () => (await node.rows('SELECT sum(n) AS n FROM ks.totals'))[0].n;
  // Slow enough for the restore to land while the one file is on its way. The test holds whichever comes first.
  await node.start({ settings: { ...settings, 'cluster.copy_throughput': '8KiB' } });
  await node.createPipeline('totals', '(k int PRIMARY KEY, n counter)', { statement: ADD });
  await node.feed('totals', increments);
  await node.operate('backup');
  await node.feed('totals', increments);
  await node.operate('rebuild', { from: 'backup' });
  expect(await node.metric('varve_shard_rebuilds_total', 'requested')).toBe(1);
  expect(await total()).toBe(1000);

  const { id } = await node.ok('POST', '/operations', { type: 'rebuild' });
  await node.operate('restore', { entities: 'ks.totals' });
  await eventually(async () =>
    expect((await node.ok('GET', `/operations/${id}`)).completionTime).not.toBeNull(),
  );
  expect(await total()).toBe(500);
  await node.stop();
});
