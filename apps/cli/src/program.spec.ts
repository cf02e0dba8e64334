import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { input, varve } from './testing/captured-streams';
import { listen, refusal, type Reply, scriptedServer } from './testing/scripted-server';

const status = {
  state: 'waiting',
  message: 'no topic',
  lag: 0,
  applied: 1200,
  rejected: 1,
  ignoredFields: { x: 3 },
};
const source = { name: 's', topic: 't', table: 'k.t', status };
const failure = (message: string) => ({ exitCode: 1, stdout: '', stderr: expect.stringContaining(message) });

describe('the connection', () => {
  it('prefers --url, keeps its path and logs in', async () => {
    const { url, received } = await scriptedServer([[200, []]]);
    const args = ['source', 'list', '--url', `${url.replace('http://', '')}/varve/`, '--user', 'ann'];
    expect((await varve('ftp://unused', args, { env: { VARVE_PASSWORD: 'a:é' } })).exitCode).toBe(0);
    const authorization = `Basic ${Buffer.from('ann:a:é').toString('base64')}`;
    expect(received).toMatchObject([{ route: 'GET /varve/sources', headers: { authorization } }]);
  });

  it('refuses an address that is not HTTP', async () => {
    expect(await varve('ftp://unused', ['status'])).toEqual(failure('--url must be an HTTP address'));
  });

  it('says when nothing listens', async () => {
    const { url, close } = await listen(() => undefined);
    close();
    expect(await varve(url, ['status'])).toEqual(failure(`Nothing listens at ${url}`));
  });

  it('says when a reply is cut short', async () => {
    const { url } = await listen((request, response) => response.write('{', () => request.socket.destroy()));
    expect(await varve(url, ['status'])).toEqual(failure('closed the connection'));
  });

  it.each<Reply>([
    [200, '<html>'],
    [502, 'null'],
  ])("says when a reply of %i is not Varve's", async (...reply) => {
    const { url } = await scriptedServer([reply]);
    expect(await varve(url, ['status'])).toEqual(failure(`with HTTP ${reply[0]}`));
  });

  it("prints the server's error on one line", async () => {
    const { url } = await scriptedServer([refusal('Bad\n  name \x1b')]);
    expect((await varve(url, ['status'])).stderr).toBe('error: Bad name \\u001b\n');
  });
});

describe('varve produce', () => {
  const folder = mkdtempSync(join(tmpdir(), 'varve-cli-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  it.each([
    ['a.CSV', [], 'text/csv'],
    ['a.jsonl', [], 'application/x-ndjson'],
    ['a.json', [], 'application/octet-stream'],
    ['a.csv', ['--format', 'tsv'], 'text/tab-separated-values'],
  ])('sends %s %j as %s', async (name, flags, type) => {
    const { url, received } = await scriptedServer([[200, { count: 1 }]]);
    writeFileSync(join(folder, name), 'é\n');
    expect((await varve(url, ['produce', 't', join(folder, name), ...flags])).stdout).toBe(
      'Produced 1 record to t.\n',
    );
    expect(received).toMatchObject([{ body: 'é\n', headers: { 'content-type': type } }]);
  });

  it('sends standard input', async () => {
    const { url, received } = await scriptedServer([[200, { count: 1 }]]);
    await varve(url, ['produce', 'a/b', '--envelope'], { stdin: input('{}') });
    expect(received).toMatchObject([
      { route: 'POST /topics/a%2Fb/records?wait=true&envelope=true', body: '{}' },
    ]);
  });

  it('reports a refusal without waiting for the end of its input', async () => {
    const { url } = await listen((_request, response) =>
      response.writeHead(400).end(JSON.stringify(refusal('Line 1: bad')[1])),
    );
    const stdin = new PassThrough();
    stdin.write('{\n');
    expect(await varve(url, ['produce', 't'], { stdin })).toEqual(failure('Line 1: bad'));
  });

  it('breaks off the upload when its input fails', async () => {
    const stdin = new PassThrough();
    let wasComplete!: Promise<boolean>;
    const { url } = await listen((request) => {
      wasComplete = new Promise((resolve) => request.resume().on('close', () => resolve(request.complete)));
      stdin.destroy(new Error('The disk failed'));
    });
    stdin.write('{}\n');
    expect(await varve(url, ['produce', 't'], { stdin })).toEqual(failure('The disk failed'));
    expect(await wasComplete).toBe(false);
  });
});

describe('varve source', () => {
  it('adds a source with only the fields that were given', async () => {
    const { url, received } = await scriptedServer([[200, source]]);
    const { stdout } = await varve(
      url,
      'source add s --topic t --table k.t --unknown-fields reject --json'.split(' '),
    );
    expect(received[0].route).toBe('PUT /sources/s');
    expect(JSON.parse(received[0].body)).toEqual({ topic: 't', table: 'k.t', unknownFields: 'reject' });
    expect(JSON.parse(stdout)).toEqual(source);
  });

  const letter = { partition: 0, offset: 7, reason: 'Not JSON', value: null, valueBase64: '/w==' };
  it.each<[string, string, Reply, RegExp]>([
    ['list', 'GET /sources', [200, [source]], /s +\| t +\| k\.t +\| +0 \| +1,200 \| +1 \| waiting: no topic/],
    ['list', 'GET /sources', [200, []], /^No sources/],
    ['show s', 'GET /sources/s', [200, source], /^ignoredFields +x \(3\)$/m],
    ['sync s', 'POST /sources/s/sync', [200, source], /^applied +1,200$/m],
    ['pause s', 'POST /sources/s/pause', [200, source], /^state +waiting/m],
    ['resume s', 'POST /sources/s/resume', [200, source], /^table +k\.t$/m],
    ['remove s', 'DELETE /sources/s', [204], /^Removed/],
    [
      'dead-letters s --limit 5',
      'GET /sources/s/dead-letters?limit=5',
      [200, [letter]],
      /7 \| Not JSON \| base64 \/w==/,
    ],
  ])('%s calls %s', async (args, route, reply, output) => {
    const { url, received } = await scriptedServer([reply]);
    expect(await varve(url, ['source', ...args.split(' ')])).toEqual({
      exitCode: 0,
      stdout: expect.stringMatching(output),
      stderr: '',
    });
    expect(received).toMatchObject([{ route }]);
  });

  it('refuses an empty name', async () => {
    const { url } = await scriptedServer([]);
    expect(await varve(url, ['source', 'remove', ''])).toEqual(failure("The source's name is empty"));
  });
});

describe('varve status', () => {
  const counts = {
    lag: 1,
    rows: 2000,
    memtableBytes: 1536,
    sstables: 3,
    sstableBytes: 2 ** 20,
    flushes: 4,
    compactions: 5,
  };
  const shards = [{ node: 'a', id: 0, state: 'failed', message: 'disk full', ...counts }];
  const member = (id: string, fields = {}) => ({
    id,
    address: `${id}:1`,
    rack: 'r',
    state: 'normal',
    status: 'up',
    tokens: ['1', '2'],
    share: 0.75,
    sstableBytes: 2048,
    lag: 0,
    copiedShare: null,
    ...fields,
  });

  async function shown(ring: object, condition: object) {
    const storage = { ...condition, pendingCompactions: 6, shards };
    const parts = { log: { kind: 'kafka', state: 'down' }, catalog: { state: 'up' }, ring, storage };
    const { url } = await scriptedServer([
      [200, { version: '1', cluster: 'c', ...parts, sources: [source] }],
    ]);
    return (await varve(url, ['status'])).stdout.replace(/ +/g, ' ');
  }

  it('shows the log, the shards and the sources', async () => {
    const text = await shown({ members: [member('a')] }, { state: 'up' });
    expect(text).toContain('log kafka, down\ncatalog up\nstorage up\ncompactions 6 pending');
    expect(text).toContain('\n 0 | 1 | 2,000 | 1.5 KiB | 3 | 1 MiB | 4 | 5 | failed: disk full');
    expect(text).toContain('waiting: no topic');
  });

  it('shows a ring of several as nodetool does, and whose each shard is', async () => {
    const members = [
      member('c', { state: 'joining', copiedShare: 0.499 }),
      member('b', { status: 'down', sstableBytes: null, lag: null, message: 'Gone' }),
      member('a'),
    ];
    const ring = { version: 7, replicationFactor: 3, members, change: { joining: 'c', step: 'copying' } };
    const text = await shown(ring, { state: 'degraded', message: 'b:1 is down.' });
    expect(text).toContain(
      'storage degraded: b:1 is down.\nring 3 members, replication factor 3, version 7; c:1 joins (copying)',
    );
    expect(text.match(/^ [UD][NJL] .*/gm)).toEqual([
      ' UN | a:1 | 2 KiB | 2 | 75.0% | 0 | a | r |',
      ' DN | b:1 | ? | 2 | 75.0% | ? | b | r | Gone',
      ' UJ | c:1 | 2 KiB | 2 | 75.0% | 0 | c | r | 49% copied',
    ]);
    expect(text).toContain('\n a:1 | 0 | 1 | 2,000 |');
  });
});

describe('varve start', () => {
  it.each([
    ['--set storage.memtable_sise=1MiB', 'The nearest known one is storage.memtable_size'],
    ['--set storage.memtable_size', '--set takes KEY=VALUE'],
    ['--http-port high --set http.port=0', 'http.port on the command line must be'],
    ['--config no-such.yaml', 'no-such.yaml'],
    ['--user ann', 'for client commands'],
  ])('refuses %s in one line', async (args, message) => {
    const result = await varve('', ['start', ...args.split(' ')]);
    expect(result).toEqual(failure(message));
    expect(result.stderr).toMatch(/^error: .*\n$/);
  });
});
