import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from '../support/eventually';
import { lengthFactor, Random } from '../support/seeded';
import { nodesPerTest, type TestNode } from '../support/test-node';
import { Workload } from './workload';

const newNode = nodesPerTest();
const withShards = (count: number) => ({ settings: { 'storage.shards': count } });
const foldersOf = (node: TestNode) =>
  readdirSync(join(node.data, 'storage'))
    .filter((name) => name !== 'MEMBER')
    .sort();

/** With their inodes, which a rewrite under the same name would change. */
function sstablesOf(node: TestNode): string[] {
  const root = join(node.data, 'storage');
  const paths = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((path) =>
    path.endsWith('.sst'),
  );
  return paths.map((path) => `${path.split('/')[1]} ${statSync(join(root, path)).ino}`).sort();
}

test('another number of shards moves files whole where they were cut', async () => {
  const node = await newNode().start();
  const compaction =
    "{'class': 'UnifiedCompactionStrategy', 'base_shard_count': 8, 'min_sstable_size': '0B'}";
  await node.createPipeline('t', `(id int PRIMARY KEY) WITH compaction = ${compaction}`);
  await node.feed(
    't',
    Array.from({ length: 1000 }, (_, id) => ({ id })),
  );
  await node.operate('flush');
  const files = sstablesOf(node);
  expect(files).toHaveLength(8);

  for (const count of [5, 8, 1]) {
    await node.restart(withShards(count));
    await eventually(() => expect(foldersOf(node)).toHaveLength(count));
    expect(sstablesOf(node)).toEqual(files);
    expect(await node.count('ks.t')).toBe(1000);
  }
});

test('shards that are split and joined after each kill lose nothing and double nothing', async () => {
  const random = new Random(1);
  const node = newNode({ 'storage.memtable_size': '256KiB' });
  const workload = await Workload.prepare(node, random, {});
  const streaming = workload.stream();
  for (const count of lengthFactor > 1 ? [3, 6, 1, 2] : [4, 2]) {
    await workload.awaitProgress();
    await sleep(random.below(200));
    await node.kill();
    await node.start(withShards(count));
  }
  await streaming.stop();
  await eventually(() => expect(foldersOf(node)).toEqual(['shard-0-16', 'shard-16-32']));
  await workload.verify();
});

test('compaction follows ALTER TABLE, and a throughput limit does not hold up a stop', async () => {
  const node = await newNode({ 'storage.shards': 1, 'storage.compaction_throughput': '1KiB' }).start();
  await node.createPipeline('t', '(id int PRIMARY KEY, v text)');
  for (const round of [1, 2]) {
    await node.feed(
      't',
      Array.from({ length: 20_000 }, (_, id) => ({ id, v: `${round}` })),
    );
    await node.operate('flush');
  }
  expect(await node.metric('varve_compactions_pending')).toBe(0);
  await node.cql("ALTER TABLE ks.t WITH compaction = {'class': 'LeveledCompactionStrategy'}");
  await eventually(async () => expect(await node.metric('varve_compactions_pending')).toBe(1));
  expect(await node.count('ks.t')).toBe(20_000);
  expect(await node.metric('varve_sstables')).toBe(2);

  await node.restart({ settings: { 'storage.compaction_throughput': 0 } });
  await eventually(async () => expect(await node.metric('varve_sstables')).toBe(1));
});
