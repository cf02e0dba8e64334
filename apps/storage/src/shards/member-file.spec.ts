import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Cluster } from '@varve/cluster';
import { MemberFile } from './member-file';

const CLUSTER = { id: 'one', name: 'shop' } as Cluster;
let data: string;
beforeEach(() => void (data = mkdtempSync(join(tmpdir(), 'varve-member-'))));
afterEach(() => rmSync(data, { recursive: true }));

test('keeps its id and its shards, and takes up the folders that it finds without a list', async () => {
  for (const name of ['shard-16-32', 'shard-0-16'])
    mkdirSync(join(data, 'storage', name), { recursive: true });
  const file = await MemberFile.open(data, CLUSTER);
  expect(file.state.shards).toEqual([
    { first: 0, end: 16 },
    { first: 16, end: 32 },
  ]);
  await file.update({ hasJoined: true, shards: [{ first: 0, end: 16 }] });
  expect((await MemberFile.open(data, CLUSTER)).state).toEqual(file.state);
});

test("refuses another cluster's folder, a damaged file and a later format", async () => {
  await MemberFile.open(data, CLUSTER);
  await expect(MemberFile.open(data, { id: 'two', name: 'bank' } as Cluster)).rejects.toThrow(
    'belongs to the cluster shop',
  );
  await expect(MemberFile.open(data, { id: 'two', name: 'shop' } as Cluster)).rejects.toThrow(
    'another cluster of this name',
  );
  const path = join(data, 'storage', 'MEMBER');
  const text = readFileSync(path, 'utf8');
  for (const [changed, message] of [
    [text.replace('false', 'true'), 'fails its checksum'],
    [text.slice(0, 40), 'fails its checksum'],
    ['{"crc32c":0}', 'fails its checksum'],
    [text.replace('"format":1', '"format":2'), 'has format version 2'],
  ]) {
    writeFileSync(path, changed);
    await expect(MemberFile.open(data, CLUSTER)).rejects.toThrow(message);
  }
});
