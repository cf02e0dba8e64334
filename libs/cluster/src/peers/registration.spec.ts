import type { NodeRecord, NodeStore } from '@varve/catalog';
import { PeerServer, Switchboard } from '@varve/peers';
import { NodeDirectory } from './node-directory';
import { Registration } from './registration';

let records: Map<string, NodeRecord>;
const store = {
  put: (record: NodeRecord) => Promise.resolve(void records.set(record.id, record)),
  list: () => Promise.resolve([...records.values()]),
  remove: (id: string) => Promise.resolve(void records.delete(id)),
} as NodeStore;
const cleanUps: (() => unknown)[] = [];

beforeEach(() => (records = new Map()));
afterEach(async () => {
  jest.restoreAllMocks();
  await Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp()));
});

/** Its role is the first part of its id. A storage node's member is the second, and only `a` is on the ring. */
async function node(id: string) {
  const server = await PeerServer.listen(new Switchboard(), {
    name: id,
    secret: '',
    host: '127.0.0.1',
    port: 0,
  });
  const self = {
    id,
    roles: [id.split('-')[0]],
    peerAddress: `127.0.0.1:${server.port}`,
    httpUrl: '',
    version: '1',
    memberId: id.startsWith('storage') ? id.split('-')[1] : null,
    cqlAddress: null,
    rack: 'rack1',
  };
  const nodes = new NodeDirectory(self, store);
  cleanUps.push(
    () => nodes.close(),
    () => server.close(),
  );
  return Object.assign(new Registration(nodes, store, (memberId) => memberId === 'a'), {
    directory: nodes,
    cutOff: () => server.close(),
  });
}

test('of storage nodes that start together on copies of one folder, never two join', async () => {
  const twins = await Promise.all(['storage-a-1', 'storage-a-2', 'storage-a-3'].map(node));
  const outcomes = await Promise.allSettled(twins.map((twin) => twin.join()));
  const refusals = outcomes.flatMap((outcome) =>
    outcome.status === 'rejected' ? [outcome.reason.message] : [],
  );
  expect(refusals.length).toBeGreaterThanOrEqual(2);
  for (const refusal of refusals) expect(refusal).toContain('is running on a copy of this data folder');
});

test('a storage node whose copy started while it was cut off must stop', async () => {
  const [first, second] = [await node('storage-a-1'), await node('storage-a-2')];
  await first.join();
  await first.cutOff();
  await second.join();
  await expect(first.keep()).rejects.toThrow('has taken its place');
  expect([...records.keys()]).toEqual(['storage-a-2']);
});

test("a member's next run is listed with the last one's address for drivers", async () => {
  const [first, second] = [await node('storage-a-1'), await node('storage-a-2')];
  first.directory.self = { ...first.directory.self, cqlAddress: '10.0.0.1:9042' };
  await first.join().then(first.cutOff);
  await second.join();
  expect([...records.values()]).toMatchObject([{ id: 'storage-a-2', cqlAddress: '10.0.0.1:9042' }]);
});

test('a storage node that is gone, and not on the ring, is forgotten at once', async () => {
  const [member, stranger] = [await node('storage-a'), await node('storage-b')];
  await stranger.join().then(stranger.cutOff);
  await member.join();
  await member.keep();
  expect([...records.keys()]).toEqual(['storage-a']);
});

test('a node that is long down is forgotten, unless it is on the ring, and lists itself again if it lives', async () => {
  const [admin, query, storage] = await Promise.all(['admin-a', 'query-a', 'storage-a'].map(node));
  for (const member of [query, storage]) await member.join().then(member.cutOff);
  await admin.join();
  await admin.keep();
  expect(records.size).toBe(3);

  jest.spyOn(performance, 'now').mockReturnValue(performance.now() + 11 * 60_000);
  await admin.keep();
  expect([...records.keys()].sort()).toEqual(['admin-a', 'storage-a']);
  await query.keep();
  expect(records.has('query-a')).toBe(true);
});

test('the nodes of a role agree on which is the first', async () => {
  const admins = await Promise.all(['admin-b', 'admin-a'].map(node));
  for (const admin of admins) await admin.join();
  for (const { directory } of admins) await directory.survey();
  expect(admins.map(({ directory }) => directory.isFirstWith('admin'))).toEqual([false, true]);
});
