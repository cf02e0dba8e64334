import { connect } from 'node:net';
import { eventually } from '../support/eventually';
import { nodePerSuite } from '../support/test-node';

const node = nodePerSuite();
const MIB = 2 ** 20;

beforeAll(() => node.createPipeline('t', '(id int PRIMARY KEY, v text)'));

describe('operations', () => {
  test('one is created, can be followed at its location, and is listed newest first', async () => {
    await node.feed(
      't',
      Array.from({ length: 100 }, (_, id) => ({ id })),
    );
    const request = { type: 'flush', keyspace: 'ks', tables: ['t'], k8sNamespace: 'means nothing here' };
    const { status, headers, body } = await node.call('POST', '/operations', request);
    expect(status).toBe(201);
    expect(headers.location).toBe(`/operations/${body.id}`);
    expect(body).toMatchObject({
      ...request,
      state: 'RUNNING',
      progress: 0,
      errors: [],
      completionTime: null,
    });
    await eventually(async () =>
      expect(await node.ok('GET', headers.location!)).toMatchObject({
        state: 'COMPLETED',
        progress: 1,
        completionTime: expect.any(String),
      }),
    );

    const compaction = await node.operate('compact', { keyspace: 'ks' });
    const listed = async (query: string) => (await node.ok('GET', `/operations${query}`)).map(({ id }) => id);
    expect(await listed('')).toEqual([compaction.id, body.id]);
    expect(await listed('?type=flush&state=completed&state=failed')).toEqual([body.id]);
    expect(await listed('?state=running')).toEqual([]);
  });
});

test("metrics count rows, lag, flushes and compactions, the worker threads' included", async () => {
  await node.createPipeline('measured', '(id int PRIMARY KEY)');
  const names = ['varve_storage_rows_total', 'varve_flushes_total', 'varve_compactions_total'];
  const figures = () => Promise.all(names.map(async (name) => (await node.metric(name))!));
  const before = await figures();
  const records = Array.from({ length: 50 }, (_, id) => ({ id }));
  await node.feed('measured', records);
  expect(await node.metric('varve_memtable_bytes')).toBeGreaterThan(0);
  await node.operate('flush');
  await node.feed('measured', [...records, 'bad']);
  await node.operate('compact', { keyspace: 'ks', tables: ['measured'] });
  const [rows, flushes, compactions] = (await figures()).map((figure, index) => figure - before[index]);
  expect(rows).toBe(100);
  // Each of the two shards was asked to flush twice and to compact once.
  expect(flushes).toBeGreaterThanOrEqual(4);
  expect(compactions).toBeGreaterThanOrEqual(2);

  const label = 'source="measured"';
  expect(await node.metric('varve_ingest_rows_total', label)).toBe(100);
  expect(await node.metric('varve_ingest_dead_letters_total', label)).toBe(1);
  expect(await node.metric('varve_source_lag_records', label)).toBe(0);
  expect(await node.metric('varve_sstable_bytes', 'shard="1"')).toBeGreaterThan(0);
  expect(await node.metric('varve_log_up')).toBe(1);
  await node.ok('POST', '/sources/measured/pause');
  await node.produce('measured', records);
  await eventually(async () => expect(await node.metric('varve_source_lag_records', label)).toBe(50));
  await node.ok('DELETE', '/sources/measured');
  expect(await node.metric('varve_source_lag_records', label)).toBeUndefined();
});

test('health, version and status', async () => {
  expect(await node.ok('GET', '/health/live')).toEqual({ status: 'live' });
  expect(await node.ok('GET', '/health/ready')).toEqual({ status: 'ready' });
  const { version } = await node.ok('GET', '/version');
  expect(version).toMatch(/^\d+\.\d+\.\d+/);
  const shard = { state: 'running', lag: 0 };
  expect(await node.ok('GET', '/status')).toMatchObject({
    version,
    log: { kind: 'embedded', state: 'up' },
    storage: { shards: [shard, shard] },
    sources: [{ name: 't' }],
  });
});

describe('errors', () => {
  const select = (rest: object) => ({ query: 'SELECT * FROM ks.t', ...rest });
  const insert = (...values: unknown[]) => ({ query: 'INSERT INTO ks.t (id, v) VALUES (?, ?)', values });

  // prettier-ignore
  test.each<[string, unknown, number, string, RegExp]>([
    ['GET /nowhere', undefined, 404, 'not_found', /nowhere/],
    ['GET /sources/%zz', undefined, 400, 'invalid', /%zz/],
    ['POST /cql', '', 400, 'invalid', /JSON/],
    ['POST /cql', '{"query":', 400, 'invalid', /JSON/],
    ['POST /cql', '[]', 400, 'invalid', /object/],
    ['POST /cql', {}, 400, 'invalid', /"query"/],
    ['POST /cql', { query: 'SELEC 1' }, 400, 'syntax', /line 1:0/],
    ['POST /cql', { query: 'SELECT * FROM ks.missing' }, 400, 'invalid', /missing/],
    ['POST /cql', { query: 'CREATE TABLE ks.t (id int PRIMARY KEY)' }, 409, 'already_exists', /table "t"/],
    ['POST /cql', select({ pagesize: 1 }), 400, 'invalid', /pagesize/],
    ['POST /cql', select({ pageSize: 0 }), 400, 'invalid', /pageSize/],
    ['POST /cql', select({ pagingState: 'AAAA' }), 400, 'invalid', /paging state/i],
    ['POST /cql', select({ consistency: 'MOST' }), 400, 'invalid', /consistency/],
    ['POST /cql', select({ consistency: 'ANY' }), 400, 'invalid', /ANY/],
    ['POST /cql', select({ consistency: 'TWO' }), 503, 'unavailable', /2 needed, 1 alive/],
    ['POST /cql', insert(1), 400, 'invalid', /2/],
    ['POST /cql', insert(2 ** 31, 'v'), 400, 'invalid', /2147483648/],
    ['POST /cql', insert(null, 'v'), 400, 'invalid', /id/],
    ['POST /cql', insert(1, 'v'.repeat(9 * MIB)), 400, 'invalid', /8 MiB|8388608/],
    ['POST /cql', `{"query":"","values":${'['.repeat(100_000)}}`, 400, 'invalid', /deep|nest/],
    ['GET /sources/missing', undefined, 404, 'not_found', /missing/],
    ['DELETE /sources/missing', undefined, 404, 'not_found', /missing/],
    ['POST /sources/missing/sync', undefined, 404, 'not_found', /missing/],
    ['GET /sources/t/dead-letters?limit=0', undefined, 400, 'invalid', /limit/],
    ['PUT /sources/s', 'topic=t', 400, 'invalid', /not JSON/],
    ['PUT /sources/s', { topic: 't', tabel: 'ks.t' }, 400, 'invalid', /did you mean "table"/],
    ['PUT /sources/s', { topic: 't', table: 'ks.missing' }, 400, 'invalid', /missing/],
    ['PUT /sources/s', { topic: 't', statement: 'SELECT * FROM ks.t' }, 400, 'invalid', /INSERT/],
    ['PUT /sources/s', { topic: 'varve.mutations', table: 'ks.t' }, 400, 'invalid', /own output/],
    ['PUT /sources/a%20b', { topic: 't', table: 'ks.t' }, 400, 'invalid', /name/],
    ['POST /topics/a%20b/records', '{}', 400, 'invalid', /name/],
    ['POST /topics/varve.mutations/records', '{}', 400, 'invalid', /Only Varve/],
    ['POST /topics/other/records', '{"id":1}\n{"id":', 400, 'invalid', /Line 2.*No records were produced/],
    ['POST /topics/other/records?envelope=true', { value: 1, partition: 99 }, 400, 'invalid', /partition 99/],
    ['POST /topics/other/records', { v: 'v'.repeat(9 * MIB) }, 413, 'too_large', /Line 1/],
    ['POST /operations', { type: 'polish' }, 400, 'invalid', /flush/],
    ['POST /operations', { type: 'compact', keyspace: 'ks', tables: ['missing'] }, 400, 'invalid', /missing/],
    ['GET /operations/missing', undefined, 404, 'not_found', /missing/],
  ])('%# %s', async (route, body, status, code, message) => {
    const [method, path] = route.split(' ');
    const reply = await node.call(method, path, body, { connection: 'keep-alive' });
    expect({ status: reply.status, ...reply.body }).toEqual({ status, error: { code, message: expect.stringMatching(message) } });
  });

  test.each([
    ['POST', '/cql', 20],
    ['PUT', '/sources/s', 2],
  ])('%s %s refuses a body over its limit without waiting for it', async (method, path, limitMiB) => {
    const reply = await node.call(method, path, '{', { 'content-length': String(limitMiB * MIB + 1) });
    expect(reply).toMatchObject({
      status: 413,
      body: { error: { code: 'too_large', message: expect.stringContaining(`${limitMiB} MiB`) } },
    });
  });

  test("a request from another site's page is refused, and one from the node's own is not", async () => {
    expect((await node.call('POST', '/cql', select({}), { origin: 'null' })).status).toBe(403);
    expect((await node.call('POST', '/cql', select({}), { origin: node.url })).status).toBe(200);
  });

  test('an upload that is abandoned produces nothing', async () => {
    await node.createPipeline('abandoned', '(id int PRIMARY KEY)');
    const { hostname, port } = new URL(node.url);
    const socket = connect(Number(port), hostname);
    socket.write(
      'POST /topics/abandoned/records HTTP/1.1\r\nhost: test\r\ncontent-length: 100\r\n\r\n{"id":1}\n',
    );
    // The request creates the topic, so it has arrived once the source runs.
    await node.awaitStatus('abandoned', { state: 'running' });
    socket.destroy();
    expect(await node.feed('abandoned', [{ id: 2 }])).toMatchObject({ applied: 1 });
  });

  test('none of this is logged as a fault of the node', () => expect(node.complaints).toEqual([]));
});
