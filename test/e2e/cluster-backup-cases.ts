import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from 'pg';
import { eventually } from '../support/eventually';
import { longTest } from '../support/long-test';
import type { ClusterNode, TestCluster } from '../support/test-cluster';
import { TestNode } from '../support/test-node';
import {
  createFilled,
  ended,
  fill,
  flipByte,
  moment,
  operationOnce,
  responseTo,
  submit,
} from './backup-fixture';

const KEYS = Array.from({ length: 16 }, (_, id) => id);
const ONE_EACH = KEYS.map((id) => ({ id }));

const stagesOf = ({ data }: TestNode) =>
  existsSync(join(data, 'restores')) ? readdirSync(join(data, 'restores')) : [];
const transferredBy = (node: TestNode, direction: string) =>
  node.metric('varve_backup_transferred_bytes_total', direction);
const countAt = async (node: TestNode, table: string, consistency: string) =>
  (await node.rows(`SELECT count(*) FROM ${table}`, { consistency }))[0].count;

export function backupCases(cluster: TestCluster) {
  const placeFor = (keyspace: string) => ({
    storageLocation: `file://${cluster.folder}/${keyspace}`,
    entities: keyspace,
  });

  /** A keyspace whose table `t` has 100 rows in a backup, and 150 now. */
  async function backedUp(keyspace: string) {
    const [node] = cluster.nodes;
    const [t, at] = [`${keyspace}.t`, placeFor(keyspace)];
    await cluster.createKeyspace(keyspace);
    await createFilled(node, t, 100);
    const { node: coordinatorId } = await node.operate('backup', at);
    await fill(node, t, 100, 50);
    const ids = await Promise.all(cluster.nodes.map((one) => cluster.memberId(one)));
    const coordinator = cluster.nodes[ids.indexOf(coordinatorId)];
    return { t, at, coordinator, others: cluster.nodes.filter((one) => one !== coordinator) };
  }

  /** Begins a restore, and does `meanwhile` when every node has its stage and the commit is waiting for the catalog. */
  async function beforeCommit(asked: ClusterNode, at: object, meanwhile: () => Promise<unknown>) {
    const client = new Client(String(cluster.settings['catalog.url']));
    await client.connect();
    try {
      await client.query('BEGIN; LOCK TABLE varve_schema_changes IN EXCLUSIVE MODE');
      const operation = await submit(asked, 'restore', at);
      await eventually(async () => {
        const waiting = `SELECT 1 FROM pg_locks WHERE NOT granted AND relation = 'varve_schema_changes'::regclass`;
        expect((await client.query(waiting)).rowCount).toBe(1);
      });
      expect(cluster.nodes.map(stagesOf)).toEqual(cluster.nodes.map(() => [operation.id]));
      await meanwhile();
      return operation;
    } finally {
      await client.end();
    }
  }

  test('a backup or a point in time under load is one cut on every replica, and counters end exact', async () => {
    const { nodes } = cluster;
    const at = placeFor('saved');
    await cluster.createKeyspace('saved');
    for (const [name, type] of [
      ['hits', 'counter'],
      ['batched', 'int'],
      ['chained', 'int'],
    ])
      await nodes[0].cql(`CREATE TABLE saved.${name} (id int PRIMARY KEY, n ${type})`);
    // Enough for files to be cut where the shares are.
    await nodes[0].cql('CREATE TABLE saved.bulky (id int PRIMARY KEY, v text)');
    const bulk = Array.from({ length: 100 }, (_, id) => [id, 'v'.repeat(12_000)]);
    await Promise.all(
      bulk.map((values) => nodes[0].cql('INSERT INTO saved.bulky (id, v) VALUES (?, ?)', { values })),
    );
    await nodes[0].putSource('saved', {
      topic: 'saved',
      statement: 'UPDATE saved.hits SET n = n + 1 WHERE id = :id',
    });
    const valuesIn = async (table: string) =>
      (await nodes[1].rows(`SELECT n FROM saved.${table}`, { consistency: 'ALL' })).map(({ n }) => n);

    let isDone = false;
    let rounds = 0;
    const repeat = async (work: (n: number) => Promise<unknown>) => {
      for (let n = 1; !isDone; n++) await Promise.all([work(n), sleep(20)]);
    };
    const load = Promise.all([
      repeat((n) => nodes[0].produce('saved', ONE_EACH).then(() => (rounds = n))),
      repeat((n) =>
        nodes[1].cql(
          `BEGIN BATCH ${KEYS.map((id) => `UPDATE saved.batched SET n = ${n} WHERE id = ${id};`).join(' ')} APPLY BATCH`,
        ),
      ),
      repeat((n) => nodes[n % 3].cql(`UPDATE saved.chained SET n = ${n} WHERE id = ${n % KEYS.length}`)),
    ]);
    const underLoad = async () => {
      await eventually(async () =>
        expect([...(await valuesIn('chained')), ...(await valuesIn('hits'))]).toHaveLength(32),
      );
      const before = await Promise.all(nodes.map((node) => transferredBy(node, 'upload')));
      const backup = await responseTo(nodes[1], 'backup', { ...at, globalRequest: true });
      const sent = await Promise.all(
        nodes.map(async (node, index) => (await transferredBy(node, 'upload'))! - before[index]!),
      );
      expect([sent.every((bytes) => bytes > 0), sent[0] + sent[1] + sent[2]]).toEqual([true, backup.bytes]);
      const roundsAtBackup = rounds;
      await eventually(() => expect(rounds).toBeGreaterThan(roundsAtBackup + 1));
      const lastChained = Math.max(...(await valuesIn('chained')));
      const pointInTime = await moment();
      await eventually(async () =>
        expect(Math.min(...(await valuesIn('chained')))).toBeGreaterThan(lastChained),
      );
      return { name: backup.name, pointInTime, lastChained };
    };
    const [{ name, pointInTime, lastChained }] = await Promise.all([
      underLoad().finally(() => (isDone = true)),
      load,
    ]);

    const { state, checkpoint } = JSON.parse(
      readFileSync(join(cluster.folder, 'saved', 'backups', `${name}.json`), 'utf8'),
    ).backup;
    const offsetsIn = ({ partitions }) => partitions.map(({ nextOffset }) => nextOffset);
    expect(offsetsIn(checkpoint)).toEqual(offsetsIn(state));

    for (const [request, leastChained] of [
      [{ pointInTime }, lastChained],
      [{ snapshotTag: name }, 16],
    ]) {
      expect(await responseTo(nodes[2], 'restore', { ...at, ...request, rewindSources: true })).toMatchObject(
        {
          sources: ['saved'],
          notes: [],
        },
      );
      expect(new Set(await valuesIn('batched')).size).toBe(1);
      // Each was acknowledged before the next was sent, so a cut has the last sixteen.
      const chain = await valuesIn('chained');
      expect(Math.max(...chain) - Math.min(...chain)).toBe(15);
      expect(Math.max(...chain)).toBeGreaterThanOrEqual(leastChained);
      await nodes[0].sync('saved');
      expect(await valuesIn('hits')).toEqual(KEYS.map(() => rounds));
      expect(await responseTo(nodes[0], 'compare', { keyspace: 'saved' })).toMatchObject({
        tables: 4,
        replicas: 3,
      });
    }
    expect(nodes.flatMap(stagesOf)).toEqual([]);
    await nodes[0].ok('DELETE', '/sources/saved');
    await nodes[0].operate('remove-backup', { storageLocation: at.storageLocation, backupName: name });
  });

  longTest(
    'a restore that fails on any node, or loses its coordinator, changes nothing, and errors name their hosts',
    async () => {
      const { t, at, coordinator, others } = await backedUp('unrestored');
      const [asked, hindered] = others;
      const errorsOf = async (type: string) => (await ended(asked, await submit(asked, type, at))).errors;
      const reporters = async (nodes: ClusterNode[]) =>
        (await Promise.all(nodes.map((node) => node.metric('varve_backup_size_bytes')))).map(
          (bytes) => bytes! > 0,
        );
      expect(await reporters([coordinator, ...others])).toEqual([true, false, false]);

      writeFileSync(join(hindered.data, 'downloads'), '');
      expect(await errorsOf('restore')).toEqual([
        { source: hindered.peerAddress, message: expect.stringMatching(/EEXIST.*downloads/) },
      ]);
      rmSync(join(hindered.data, 'downloads'), { force: true });

      const lost = await beforeCommit(asked, at, () => coordinator.kill());
      await eventually(() => expect(others.flatMap(stagesOf)).toEqual([]));
      expect(await errorsOf('restore')).toEqual([
        { source: coordinator.peerAddress, message: expect.stringMatching(/needs every member.*is down/) },
      ]);
      // A backup passes over it.
      await asked.operate('backup', { ...at, snapshotTag: 'without' });
      expect((await reporters(others)).filter((reports) => reports)).toHaveLength(1);

      await coordinator.start();
      await cluster.serving();
      await eventually(() => expect(stagesOf(coordinator)).toEqual([]));
      expect([(await ended(asked, lost)).state, await countAt(asked, t, 'ALL')]).toEqual(['FAILED', 150]);
      await asked.cql(`TRUNCATE ${t}`);
      await asked.operate('restore', { ...at, snapshotTag: 'without' });
      expect(await countAt(asked, t, 'ALL')).toBe(150);
      await asked.operate('remove-backup', { storageLocation: at.storageLocation, olderThan: '0s' });
    },
  );

  longTest(
    'a node that dies before the commit takes the restore from its stage when it is back',
    async () => {
      const { t, at, coordinator, others } = await backedUp('outlived');
      const rebuilds = () => coordinator.ok('GET', '/operations?type=rebuild');
      const rebuildsBefore = await rebuilds();
      const operation = await beforeCommit(coordinator, at, () => others[0].kill());
      expect(await ended(coordinator, operation)).toMatchObject({
        state: 'COMPLETED',
        response: { notes: [expect.stringContaining(others[0].peerAddress)] },
      });
      await others[0].start();
      await cluster.serving();
      await eventually(() => expect(stagesOf(others[0])).toEqual([]));
      expect(await countAt(others[0], t, 'ALL')).toBe(100);
      await coordinator.operate('compare', { keyspace: 'outlived' });
      expect(await rebuilds()).toEqual(rebuildsBefore);
    },
  );

  longTest(
    'a coordinator that returns waits for the backup of the one that took over, which can be cancelled',
    async () => {
      const { t, at, coordinator, others } = await backedUp('queued');
      await coordinator.stop();
      const slow = await eventually(() => submit(others[0], 'backup', { ...at, bandwidth: 1 }));
      await operationOnce(others[0], slow, { phase: 'UPLOAD' });
      await coordinator.start();
      await cluster.serving();
      const restore = await submit(coordinator, 'restore', at);
      await operationOnce(coordinator, restore, { phase: 'WAIT' });
      await coordinator.ok('DELETE', `/operations/${slow.id}`);
      expect([await ended(coordinator, slow), await ended(coordinator, restore)]).toMatchObject([
        { state: 'CANCELLED' },
        { state: 'COMPLETED' },
      ]);
      expect(await countAt(coordinator, t, 'ALL')).toBe(100);
      expect(cluster.nodes.flatMap(({ data }) => readdirSync(join(data, 'scratch')))).toEqual([]);
    },
  );

  longTest("Icarus's phases reach every node, and a damaged file fails each that needs it", async () => {
    const { t, at, coordinator } = await backedUp('phased');
    const haveDownloads = () => cluster.nodes.map(({ data }) => existsSync(join(data, 'downloads')));
    await coordinator.operate('restore', { ...at, restorationPhase: 'DOWNLOAD' });
    expect(haveDownloads()).toEqual([true, true, true]);
    await coordinator.operate('restore', { ...at, restorationPhase: 'CLEANUP' });
    expect(haveDownloads()).toEqual([false, false, false]);

    const files = join(cluster.folder, 'phased', 'files');
    flipByte(join(files, readdirSync(files)[0]), 10);
    const { errors } = await ended(coordinator, await submit(coordinator, 'restore', at));
    expect(errors).not.toEqual([]);
    for (const { source, message } of errors) {
      expect(cluster.nodes.map(({ peerAddress }) => peerAddress)).toContain(source);
      expect(message).toMatch(/is damaged, so nothing was restored/);
    }
    expect(await countAt(coordinator, t, 'ALL')).toBe(150);
  });

  longTest(
    'a backup goes from three nodes to one, and from one to four, of which each fetches only its share',
    async () => {
      const { t, at, coordinator } = await backedUp('moved');
      const single = new TestNode({
        'cluster.log_partitions': 16,
        'storage.shards': 16,
        'backup.allowed_roots': cluster.folder,
      });
      let backup;
      try {
        await single.start();
        await single.operate('restore', at);
        await fill(single, t, 200, 400);
        expect(await single.count(t)).toBe(500);
        backup = await responseTo(single, 'backup', at);
      } finally {
        await single.dispose();
      }
      const fourth = await cluster.add();
      await fourth.operate('restore', at);
      expect(await countAt(coordinator, t, 'ALL')).toBe(500);
      expect(await transferredBy(fourth, 'download')).toBeLessThan(backup.bytes);
      await coordinator.operate('compare', { keyspace: 'moved' });

      // To a point in time, through an earlier restore, with each node replaying only some log partitions.
      const later = { ...at, snapshotTag: 'of-four' };
      await fourth.operate('backup', later);
      await fourth.operate('restore', { ...at, snapshotTag: backup.name });
      await fill(fourth, t, 1000, 100);
      const pointInTime = await moment();
      await fourth.cql(`TRUNCATE ${t}`);
      await fourth.operate('restore', { ...later, pointInTime });
      expect(await countAt(coordinator, t, 'ALL')).toBe(600);
      await coordinator.operate('compare', { keyspace: 'moved' });
      await cluster.remove(fourth);
    },
  );
}
