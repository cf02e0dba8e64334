import { bytesOfOneCopy } from './one-copy';

const shard = (firstPlace, endPlace, ...sizes) => ({
  firstPlace,
  endPlace,
  files: sizes.map((bytes) => ({ bytes })),
});

test.each([
  ['no shard', [], 0],
  ['one node', [shard(0, 11 / 32, 100, 1), shard(11 / 32, 1, 7)], 108],
  ['replicas that are cut differently', [shard(0, 1, 900), shard(0, 0.5, 600), shard(0.5, 1, 500)], 1000],
  [
    'a range with fewer replicas, and one with none',
    [shard(0, 0.25, 10), shard(0, 0.25, 30), shard(0.5, 1, 5)],
    25,
  ],
])('one copy of a table: %s', (_, shards, bytes) => expect(bytesOfOneCopy(shards)).toBe(bytes));
