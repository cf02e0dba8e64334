import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Catalog } from '@varve/catalog';
import { ROLES } from '@varve/config';
import { Schema } from '@varve/schema';
import { KafkaBroker, kafkaMissing } from '../../infra/kafka/broker';
import { Certificates, opensslMissing } from '../../infra/kafka/certificates';
import { postgresMissing, PostgresServer } from '../../infra/postgres';
import { OtlpReceiver } from '../../libs/telemetry/src/testing/otlp-receiver';
import { ComposeService, type Surroundings } from '../support/compose-service';
import { eventually } from '../support/eventually';
import { longTest } from '../support/long-test';
import { describeNeeding } from '../support/needs';
import { runCli } from '../support/test-node';

const COUNT = 'UPDATE ks.totals SET n = n + 1 WHERE k = :k';
const KEYS = 50;
const increments = (count: number) => Array.from({ length: count }, (_, index) => ({ k: index % KEYS }));

test('a split without Kafka and PostgreSQL is refused', async () => {
  const { exit, stderr } = await runCli(['start', '--roles', 'query,admin']);
  expect(exit).toBe(1);
  expect(stderr).toContain('Give it --kafka and --catalog, or leave out --roles');
});

// The tests share one cluster, and run in order.
describeNeeding(
  kafkaMissing() ?? postgresMissing() ?? opensslMissing(),
  'the four services of docker-compose.yml',
  () => {
    const collector = new OtlpReceiver();
    const certificates = new Certificates();
    let folder: string;
    let broker: KafkaBroker;
    let postgres: PostgresServer;
    let surroundings: Surroundings;
    const all: ComposeService[] = [];
    const service = (name: string) => all[all.push(new ComposeService(name, () => surroundings)) - 1];
    const [ingest, storage, query, admin] = ROLES.map(service);

    const refusal = async (node: ComposeService, method: string, path: string, body?: object) => {
      const reply = await node.call(method, path, body);
      return `${reply.status} ${reply.body.error?.message}`;
    };
    const nodeStates = async () =>
      (await admin.ok('GET', '/topology')).nodes.map(({ roles, state }) => `${roles} ${state}`);
    const totals = async () => (await query.rows('SELECT n FROM ks.totals')).map(({ n }) => n);

    beforeAll(async () => {
      folder = mkdtempSync(join(tmpdir(), 'varve-processes-'));
      await Promise.all([
        KafkaBroker.start({ heapMiB: 256 }).then((started) => (broker = started)),
        PostgresServer.start().then((started) => (postgres = started)),
        collector.start(),
      ]);
      const catalogUrl = await postgres.createDatabase();
      certificates.addAuthority('authority');
      certificates.issue('localhost', 'authority');
      const withTls = {
        VARVE_PEER_TLS: 'true',
        VARVE_PEER_ADDRESS: 'localhost',
        VARVE_TLS_CERT_FILE: certificates.path('localhost.pem'),
        VARVE_TLS_KEY_FILE: certificates.path('localhost.key'),
      };
      surroundings = {
        variablesOf: (name) => ({
          VARVE_BACKUP_ALLOWED_ROOTS: folder,
          VARVE_TLS_CA_FILE: certificates.path('authority.pem'),
          ...(name === 'storage' && withTls),
        }),
        kafka: broker.address,
        catalogUrl,
        collectorUrl: collector.url,
        data: join(folder, 'data'),
      };
      // Together, so that they race to found the cluster.
      await Promise.all([ingest.start(), query.start(), admin.start()]);
    }, 300_000);

    afterAll(async () => {
      await Promise.all(all.map((node) => node.dispose()));
      collector.stop();
      certificates.dispose();
      await Promise.all([broker?.dispose(), postgres?.stop()]);
      rmSync(folder, { recursive: true, force: true });
    });

    test('start without storage, say what they lack, and find it when it comes', async () => {
      expect(await refusal(query, 'GET', '/health/ready')).toBe('503 No storage node has joined the cluster');
      for (const node of [ingest, admin]) await node.ok('GET', '/health/ready');
      expect((await admin.ok('GET', '/status')).storage).toMatchObject({ state: 'down', shards: [] });

      await storage.start({ VARVE_STORAGE_SHARDS: '3' });
      storage.authority = certificates.read('authority.pem');
      for (const node of [storage, query, admin]) {
        const topology = await eventually(async () => {
          const seen = await node.ok('GET', '/topology');
          expect(seen.nodes.at(-1).shards).toHaveLength(3);
          return seen;
        });
        expect(topology.nodes).toMatchObject(
          [admin, ingest, query, storage].map(({ name, url }) => ({
            roles: [name],
            state: 'up',
            httpUrl: url,
            peerAddress: expect.stringMatching(name === 'storage' ? /^tls:\/\/localhost:/ : /^127/),
          })),
        );
      }
      await eventually(() => query.ok('GET', '/health/ready'));
    });

    test('turn a topic into rows, each seeing a change as soon as it is answered', async () => {
      await query.createTable('notes (k int PRIMARY KEY, v text)');
      expect(await admin.ok('GET', '/tables')).toMatchObject([{ name: 'notes' }]);
      await admin.putSource('notes', { topic: 'notes', table: 'ks.notes' });
      expect((await query.ok('GET', '/topology')).sources).toMatchObject([{ name: 'notes' }]);

      const status = await admin.feed('notes', [{ k: 1, v: 'one' }, { k: 'two' }]);
      expect(status).toMatchObject({ state: 'running', applied: 1, rejected: 1 });
      expect(await admin.deadLetters('notes')).toMatchObject([{ value: '{"k":"two"}' }]);
      await admin.produceEnvelopes('notes', [{ value: { k: 3, v: 'three' } }]);
      const after = { topic: 'notes', partition: 0, offset: 2 };
      expect(await query.rows('SELECT v FROM ks.notes WHERE k IN (1, 3)', { after })).toEqual([
        { v: 'one' },
        { v: 'three' },
      ]);

      await admin.operate('compact', { keyspace: 'ks' });
      expect((await admin.ok('GET', '/tables/ks/notes')).sstables).toBeGreaterThan(0);
    });

    test('admin passes statements on to query, and brings back its refusals', async () => {
      await admin.cql(`INSERT INTO ks.notes (k, v) VALUES (4, 'four')`);
      expect(await admin.rows('SELECT v FROM ks.notes WHERE k = 4')).toEqual([{ v: 'four' }]);
      const broken = await admin.call('POST', '/cql', { query: 'SELEC 1' });
      expect([broken.status, broken.body.error.code]).toEqual([400, 'syntax']);
    });

    test('a guardrail that is set on admin bites in ingest, query and storage, and its events come back', async () => {
      await admin.ok('PATCH', '/guardrails', {
        column_value_size_fail_threshold: '8B',
        partition_size_warn_threshold: '1B',
      });
      const write = { query: `INSERT INTO ks.notes (k, v) VALUES (5, 'far too long')` };
      expect(await refusal(query, 'POST', '/cql', write)).toMatch(
        /^400 Guardrail column_value_size violated/,
      );
      expect(await admin.feed('notes', [{ k: 6, v: 'far too long' }])).toMatchObject({ rejected: 2 });
      await admin.operate('flush');

      await eventually(async () => {
        const events = await admin.ok('GET', '/guardrails/events');
        expect(
          events.map(({ guardrail, level, source = '' }) => `${guardrail} ${level} ${source}`).sort(),
        ).toEqual(['column_value_size fail ', 'column_value_size fail notes', 'partition_size warn ']);
      });
      await admin.ok('DELETE', '/guardrails');
    });

    test("one node reports a source's lag, in records and in seconds", async () => {
      await admin.ok('POST', '/sources/notes/pause');
      await admin.produceEnvelopes('notes', [
        { value: { k: 7 }, timestamp: Date.now() - 3_600_000 },
        { value: { k: 8 } },
      ]);
      const reported = (name: string) =>
        Promise.all([ingest, storage, query, admin].map((node) => node.metric(name)));
      await eventually(async () => {
        expect(await reported('varve_source_lag_records')).toEqual([undefined, undefined, undefined, 2]);
        const seconds = await reported('varve_source_lag_seconds');
        expect(seconds.map((value) => value && Math.floor(value / 3600))).toEqual([
          undefined,
          undefined,
          undefined,
          1,
        ]);
      });
      await admin.ok('POST', '/sources/notes/resume');
      await admin.sync('notes');
      await eventually(async () => expect(await admin.metric('varve_source_lag_seconds')).toBe(0));
    });

    test("admin charts the other nodes' metrics", async () => {
      await eventually(async () => {
        const { rows } = await admin.ok('GET', '/dashboards/overview');
        const lines = rows.flatMap(({ panels }) => panels).flatMap((panel) => panel.lines);
        expect(lines.map(({ legend }) => legend)).toEqual(
          expect.arrayContaining(['ingest', 'query', 'admin', expect.stringMatching(/localhost:\d+$/)]),
        );
      });
    });

    test('two query nodes that change the schema at once lose no change', async () => {
      const second = service('query');
      await second.start();
      const columns = Array.from({ length: 8 }, (_, index) => `c${index}`);
      await Promise.all(
        columns.map((name, index) => [query, second][index % 2].cql(`ALTER TABLE ks.notes ADD ${name} int`)),
      );
      const create = { query: 'CREATE TABLE ks.totals (k int PRIMARY KEY, n counter)' };
      const replies = await Promise.all([query, second].map((node) => node.call('POST', '/cql', create)));
      expect(replies.map(({ status }) => status).sort()).toEqual([200, 409]);

      await second.cql(`INSERT INTO ks.notes (k, ${columns}) VALUES (9, ${[...columns.keys()]})`);
      const [row] = await query.rows(`SELECT ${columns} FROM ks.notes WHERE k = 9`);
      expect(Object.values(row)).toEqual([...columns.keys()]);
      expect((await second.program.signal('SIGTERM')).exit).toBe(0);
      expect(await nodeStates()).toEqual(['admin up', 'ingest up', 'query up', 'storage up']);
    });

    test('a node with another secret is refused', async () => {
      const stranger = await service('query').launch({ VARVE_CLUSTER_SECRET: 'another' }).ended;
      expect(stranger).toMatchObject({
        exit: 1,
        stderr: expect.stringContaining('it has another cluster.secret'),
      });
      expect(await nodeStates()).toEqual(['admin up', 'ingest up', 'query up', 'storage up']);
    });

    test('counters stay exact when storage and ingest are killed', async () => {
      await admin.putSource('totals', { topic: 'totals', statement: COUNT });
      await admin.feed('totals', increments(100 * KEYS));
      await admin.operate('flush');
      await query.cql('UPDATE ks.totals SET n = n + 0 WHERE k = 0');
      await admin.produce('totals', increments(100 * KEYS));
      await storage.program.signal('SIGKILL');
      await admin.produce('totals', increments(100 * KEYS));
      await ingest.program.signal('SIGKILL');

      await eventually(async () =>
        expect(await nodeStates()).toEqual(['admin up', 'ingest down', 'query up', 'storage down']),
      );
      expect(await admin.status('totals')).toMatchObject({
        state: 'waiting',
        message: 'No node with the ingest role is running',
      });
      await eventually(async () => expect((await query.call('GET', '/health/ready')).status).toBe(503));
      const statements = ['SELECT * FROM ks.totals', 'UPDATE ks.totals SET n = n + 1 WHERE k = 0'];
      for (const reply of await Promise.all(
        statements.map((text) => refusal(query, 'POST', '/cql', { query: text })),
      ))
        expect(reply).toMatch(/^503 Cannot achieve consistency level \w+\. Storage is down/);

      const syncing = admin.sync('totals');
      await Promise.all([storage.start(), ingest.start()]);
      expect(await syncing).toMatchObject({ applied: 300 * KEYS, rejected: 0 });
      expect(await totals()).toEqual(Array(KEYS).fill(300));
      expect(await nodeStates()).toEqual(['admin up', 'ingest up', 'query up', 'storage up']);
    });

    test('a restore through admin takes the tables and the sources back together', async () => {
      const at = { storageLocation: `file://${folder}/backups` };
      const producing = admin.produce('totals', increments(100 * KEYS));
      await admin.operate('backup', at);
      await producing;
      await query.cql('UPDATE ks.totals SET n = n + 1000 WHERE k = 0');
      await Promise.all([admin.operate('restore', at), admin.produce('totals', increments(100 * KEYS))]);
      await admin.sync('totals');
      expect(await totals()).toEqual(Array(KEYS).fill(500));
    });

    longTest(
      'a process that starts after a drain refuses writes too, until storage is restarted',
      async () => {
        await admin.operate('drain');
        const late = service('query');
        await late.start();
        const write = { query: 'UPDATE ks.totals SET n = n + 0 WHERE k = 0' };
        for (const node of [query, late])
          await eventually(async () =>
            expect(await refusal(node, 'POST', '/cql', write)).toMatch(/^503 .* drained/),
          );
        await Promise.all([late.program.signal('SIGTERM'), storage.program.signal('SIGTERM')]);
        await storage.start();
        await eventually(() => query.ok('POST', '/cql', write));
      },
    );

    test('a schema change whose node died unheard is completed, and admin shows what it does to ingest', async () => {
      const catalog = await Catalog.open({ postgresUrl: surroundings.catalogUrl });
      const schema = (await catalog.schemaChanges.all()).reduce(
        (before, { change }) => before.with(change),
        Schema.EMPTY,
      );
      const change = { kind: 'drop-table', tableId: schema.table('ks', 'notes')!.id } as const;
      await catalog.schemaChanges.add(schema.version + 1, change).finally(() => catalog.close());
      await admin.awaitStatus('notes', { state: 'failed', message: expect.stringContaining('notes') });
    });

    test('reads and writes go on without the catalog', async () => {
      await postgres.stop();
      await eventually(async () =>
        expect(await refusal(admin, 'GET', '/health/ready')).toMatch(/^503 Cannot use the catalog/),
      );
      await query.cql('UPDATE ks.totals SET n = n + 1 WHERE k = 0');
      expect(await query.rows('SELECT n FROM ks.totals WHERE k = 0')).toEqual([{ n: 501 }]);
    });

    test('each stops cleanly, having pushed its metrics under its own name', async () => {
      expect((await query.program.signal('SIGTERM')).exit).toBe(0);
      expect(await refusal(admin, 'POST', '/cql', { query: 'SELECT * FROM ks.totals' })).toBe(
        '503 No node with the query role can be reached',
      );
      const outcomes = await Promise.all(
        [ingest, storage, admin].map(({ program }) => program.signal('SIGTERM')),
      );
      expect(outcomes.map(({ exit }) => exit)).toEqual([0, 0, 0]);
      expect(new Set(collector.pushes.map(({ path }) => path))).toEqual(new Set(['/v1/metrics']));
      for (const role of ROLES)
        expect(collector.pushes.some(({ body }) => body.includes(`${role}:4567`))).toBe(true);
    });
  },
);
