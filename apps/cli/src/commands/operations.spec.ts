import { resolve } from 'node:path';
import { PassThrough } from 'node:stream';
import { input, varve } from '../testing/captured-streams';
import { listen, refusal, type Reply, scriptedServer } from '../testing/scripted-server';

const view = (state: string, fields: object = {}) => ({
  id: 'x',
  type: 'flush',
  state,
  progress: 0,
  phase: null,
  errors: [],
  response: null,
  creationTime: '2001-01-01T08:00:00.000Z',
  ...fields,
});
const operation = (state: string, fields?: object): Reply => [200, view(state, fields)];
const failure = (message: string) => ({ exitCode: 1, stdout: '', stderr: expect.stringContaining(message) });
const screen = () => Object.assign(new PassThrough(), { isTTY: true, columns: 80 });
const typing = (text: string) => ({ stdin: Object.assign(input(text), { isTTY: true }), stderr: screen() });

async function run(args: string | string[], script: Parameters<typeof scriptedServer>[0], streams = {}) {
  const { url, received } = await scriptedServer(script);
  const outcome = await varve(url, typeof args === 'string' ? args.split(' ') : args, streams);
  return {
    ...outcome,
    routes: received.map(({ route }) => route),
    sent: received.map(({ body }) => body && JSON.parse(body)),
  };
}

describe('a command for an operation', () => {
  const files = { files: 2, bytes: 2048 };
  const restored = { name: 'n', time: 'T', tables: ['k.b'], sources: ['s'], notes: ['A note \x1b.'] };
  const removal = { removed: ['n'], removedFiles: 1, removedBytes: 5, notes: [] };

  it.each<[string, object, object | null, string]>([
    ['flush', { type: 'flush' }, null, 'Flushed all tables.'],
    ['flush k', { type: 'flush', keyspace: 'k' }, null, 'Flushed k.'],
    [
      'compact k a b',
      { type: 'compact', keyspace: 'k', tables: ['a', 'b'] },
      files,
      'Compacted k.a, k.b: 2 files, 2 KiB.',
    ],
    [
      'cleanup k.a',
      { type: 'cleanup', keyspace: 'k', tables: ['a'] },
      files,
      'Cleaned up k.a: 2 files, 2 KiB.',
    ],
    ['scrub --skip-corrupted', { type: 'scrub', skipCorrupted: true }, files, 'Scrubbed all'],
    ['verify --extended', { type: 'verify', extended: true }, files, 'Verified all'],
    [
      'upgradesstables --include-all-sstables',
      { type: 'upgradesstables', includeAllSStables: true },
      files,
      'Upgraded all',
    ],
    ['truncate k.a', { type: 'truncate', keyspace: 'k', table: 'a' }, null, 'Truncated k.a.'],
    [
      'import k.a in',
      { type: 'import', keyspace: 'k', table: 'a', sourceDir: resolve('in') },
      { files: 1, rows: 1200 },
      'Imported 1,200 rows from 1 file into k.a.',
    ],
    ['refresh k.a', { type: 'refresh', keyspace: 'k', table: 'a' }, { files: 0, rows: 0 }, 'Imported 0 rows'],
    ['drain', { type: 'drain' }, null, 'Drained'],
    ['drain --node 3f', { type: 'drain', node: '3f' }, null, 'Drained'],
    ['flush --all', { type: 'flush', globalRequest: true }, null, 'Flushed all tables on every node.'],
    ['verify k --node a:1', { type: 'verify', keyspace: 'k', node: 'a:1' }, files, 'Verified k: 2 files'],
    ['decommission 3f --force', { type: 'decommission', node: '3f', force: true }, null, 'off the ring'],
    [
      'rebuild --node 3f --from backup',
      { type: 'rebuild', node: '3f', from: 'backup' },
      null,
      'shards of 3f.',
    ],
    [
      'compare k.a',
      { type: 'compare', keyspace: 'k', tables: ['a'] },
      { tables: 1, logPartitions: 32, replicas: 3, rows: 1200 },
      'The replicas agree: 1,200 rows of 1 table, in 32 log partitions.',
    ],
    [
      'backup /b/50%#1 --tag t --entities a --entities k.b --bandwidth 1MiB --concurrent-connections 3 --upload-all',
      {
        type: 'backup',
        storageLocation: 'file:///b/50%25%231',
        snapshotTag: 't',
        entities: 'a,k.b',
        bandwidth: '1MiB',
        concurrentConnections: 3,
        uploadAll: true,
      },
      { name: 'n', ...files, uploadedFiles: 1, uploadedBytes: 5 },
      'Made the backup n: 2 files, 2 KiB. Uploaded 1 file, 5 B.',
    ],
    [
      'restore --location file:///b --rename k.a=k.b --rename k.c=k.d --point-in-time T --no-rewind-sources --pause-sources',
      {
        type: 'restore',
        storageLocation: 'file:///b',
        rename: { 'k.a': 'k.b', 'k.c': 'k.d' },
        pointInTime: 'T',
        rewindSources: false,
        pauseSources: true,
      },
      restored,
      'Restored 1 table from the backup n, as of T.\nTables: k.b\nSources: s\nA note \\u001b.',
    ],
    [
      'restore --verify-only',
      { type: 'restore', restorationPhase: 'DOWNLOAD', globalRequest: false },
      restored,
      'Verified the backup n.',
    ],
    ['list-backups', { type: 'list' }, { reports: [] }, 'No backups.'],
    ['remove-backup --oldest', { type: 'remove-backup', removeOldest: true }, removal, 'Removed 1 backup'],
    [
      'remove-backup --older-than 7d --dry-run',
      { type: 'remove-backup', olderThan: '7d', dry: true },
      removal,
      'Would remove 1 backup: 1 file, 5 B.\n  n\n',
    ],
  ])('%s', async (args, request, response, result) => {
    const script = [operation('PENDING'), operation('COMPLETED', { ...request, response })];
    expect(await run(args, script)).toEqual({
      exitCode: 0,
      stdout: expect.stringContaining(result),
      stderr: '',
      routes: ['POST /operations', 'GET /operations/x'],
      sent: [request, ''],
    });
  });

  it.each([
    [['restore', '--entities', ''], 'entities is empty'],
    [['backup', ''], 'storageLocation is empty'],
    [['compact', ''], 'keyspace is empty'],
    [['backup', '/a', '--location', '/b'], 'not both'],
    [['restore', '--rename', 'k.a'], '--rename takes pairs'],
    [['restore', '--rename', 'k.a=k.b,k.a=k.c'], 'each name once'],
    [['truncate', 'k'], 'KEYSPACE.TABLE'],
    [['remove-backup'], 'Say which'],
    [['decommission', ''], 'node is empty'],
    [['flush', '--all', '--node', 'a'], 'cannot be used with'],
  ])('sends nothing for %j', async (args, message) => {
    expect(await run(args, [])).toMatchObject({ ...failure(message), routes: [] });
  });

  it.each([
    [operation('FAILED', { errors: [{ source: 'host', message: 'disk full' }] }), 'failed. host: disk full'],
    [operation('CANCELLED'), 'was cancelled.'],
  ])('fails with an operation that did not complete, and still prints its JSON', async (reply, message) => {
    expect(await run('flush', [reply])).toMatchObject(failure(message));
    const { exitCode, stdout } = await run('flush --json', [reply]);
    expect([exitCode, JSON.parse(stdout)]).toEqual([1, reply[1]]);
  });

  it('prints only the id with --no-wait', async () => {
    expect(await run('flush --no-wait', [operation('RUNNING')])).toMatchObject({
      exitCode: 0,
      stdout: 'x\n',
    });
  });

  it('shows a line for each phase and tenth, or a bar on a terminal', async () => {
    const steps = [
      [0.3, 'COPY'],
      [0.39, 'COPY'],
      [0.39, 'CHECK'],
      [0.999, 'CHECK'],
    ];
    const script = [
      ...steps.map(([progress, phase]) => operation('RUNNING', { progress, phase })),
      operation('COMPLETED'),
    ];
    expect((await run('flush', script)).stderr).toBe('flush 30% COPY\nflush 39% CHECK\nflush 99% CHECK\n');
    const stderr = screen();
    await run('flush', script, { stderr });
    expect(String(stderr.read())).toMatch(/flush \[#{7}\.{17}\] 30% COPY/);
  });

  it('polls on through an outage, but not through a refusal', async () => {
    const replies = [operation('RUNNING'), undefined, [502, 'Bad gateway'], operation('COMPLETED')];
    const { url } = await listen((request, response) => {
      const reply = replies.shift() as Reply | undefined;
      if (reply) response.writeHead(reply[0]).end(JSON.stringify(reply[1]));
      else request.socket.destroy();
    });
    expect(await varve(url, ['flush'])).toEqual({
      exitCode: 0,
      stdout: 'Flushed all tables.\n',
      stderr: 'warning: The node is unavailable. Trying again for 60 s.\n',
    });
    expect(await run('flush', [operation('RUNNING'), refusal('No')])).toMatchObject(
      failure('No. The operation may still be running; see "varve operations show x".'),
    );
  });
});

describe('Ctrl-C', () => {
  /** It comes while the first request is unanswered. */
  const interrupted = (...replies: Reply[]) => {
    let count = 0;
    return () => {
      if (count === 0) process.emit('SIGINT');
      return replies[count++];
    };
  };

  it('cancels the operation, even through an outage, and waits for it to stop', async () => {
    const script = interrupted(operation('RUNNING'), [503], operation('RUNNING'), operation('CANCELLED'));
    expect(await run('flush', script)).toMatchObject({
      exitCode: 130,
      stderr: expect.stringMatching(/^Cancelling [^]*The flush operation was cancelled\.\n$/),
      routes: ['POST /operations', 'DELETE /operations/x', 'DELETE /operations/x', 'GET /operations/x'],
    });
    expect(process.listenerCount('SIGINT')).toBe(0);
  });

  it('says when it came too late', async () => {
    expect(await run('flush', interrupted(operation('RUNNING'), operation('COMPLETED')))).toMatchObject({
      exitCode: 0,
      stderr: expect.stringContaining('too late'),
    });
  });

  it('ends "operations wait" without cancelling', async () => {
    const { exitCode, stderr, routes } = await run('operations wait x', () => {
      process.emit('SIGINT');
      return operation('RUNNING');
    });
    expect([exitCode, stderr]).toEqual([130, expect.stringContaining('Stopped waiting')]);
    expect(new Set(routes)).toEqual(new Set(['GET /operations/x']));
  });
});

describe('a question at a terminal', () => {
  it.each(['truncate k.a', 'drain', 'decommission', 'restore', 'remove-backup --name n'])(
    'comes before %s',
    async (args) => {
      const isSent = async (flags: string, typed: string) =>
        (await run(`${args} --no-wait${flags}`, [operation('RUNNING')], typing(typed))).routes.length === 1;
      expect([await isSent('', 'y\n'), await isSent(' --yes', '')]).toEqual([true, true]);
      expect([await isSent('', '\n'), await isSent('', 'no\n'), await isSent('', '')]).toEqual([
        false,
        false,
        false,
      ]);
    },
  );

  it.each(['backup', 'restore --verify-only', 'remove-backup --oldest --dry-run'])(
    'does not come before %s',
    async (args) => {
      expect(await run(`${args} --no-wait`, [operation('RUNNING')], typing(''))).toMatchObject({
        exitCode: 0,
      });
    },
  );
});

describe('varve operations', () => {
  const running = operation('RUNNING', { progress: 0.57, phase: 'COPY', keyspace: 'k' });

  it.each<[string, Reply[], string, RegExp]>([
    ['operations', [[200, [running[1]]]], 'GET /operations', /x +\| flush \| .* \| RUNNING \| +57% \| COPY/],
    [
      'operations list --type a --type b --state c',
      [[200, []]],
      'GET /operations?type=a&type=b&state=c',
      /^No op/,
    ],
    ['operations show x', [running], 'GET /operations/x', /^progress +57%\n[^]*^keyspace +k$/m],
    ['operations wait x', [running, operation('COMPLETED')], 'GET /operations/x', /^Flushed/],
    ['operations cancel x', [running, operation('CANCELLED')], 'DELETE /operations/x', /was cancelled/],
    ['operations cancel x', [operation('COMPLETED')], 'DELETE /operations/x', /had already completed/],
  ])('%s', async (args, script, route, output) => {
    const { exitCode, stdout, routes } = await run(args, script);
    expect([exitCode, routes[0], stdout]).toEqual([0, route, expect.stringMatching(output)]);
  });

  describe('run, with a type that only the node knows', () => {
    const properties = {
      label: { anyOf: [{ type: 'string' }, { type: 'null' }], description: 'A word.' },
      jobs: { type: 'integer' },
      deep: { anyOf: [{ type: 'string', enum: ['true', 'false'] }, { type: 'boolean' }] },
      tables: { type: 'array' },
      rename: { type: 'object' },
      inner: { type: 'object', properties: {} },
    };
    const request = { title: 'polish', description: 'Polishes.', 'x-destructive': true, properties };
    const document: Reply = [200, { components: { schemas: { OperationRequest: { anyOf: [request] } } } }];

    it('gives each value its type, and shows the response', async () => {
      const done = operation('COMPLETED', { type: 'polish', response: { shine: 3 } });
      const args = 'operations run polish label=12 jobs=12 deep=true tables=a,b rename=a=b inner={"a":1}';
      const { stdout, sent } = await run(args, [document, done]);
      expect(sent[1]).toEqual({
        type: 'polish',
        label: '12',
        jobs: 12,
        deep: true,
        tables: ['a', 'b'],
        rename: { a: 'b' },
        inner: { a: 1 },
      });
      expect(stdout).toBe('The polish operation completed.\nshine  3\n');
      expect((await run('operations types polish', [document])).stdout).toMatch(/^label=TEXT +A word\.$/m);
    });

    it.each([
      ['polish table=a', 'The nearest is tables'],
      ['polish jobs=many', 'jobs takes a number'],
      ['polish deep', 'FIELD=VALUE'],
      ['wax', 'The types are polish'],
    ])('refuses %s', async (args, message) => {
      expect(await run(`operations run ${args}`, [document])).toMatchObject(failure(message));
    });

    it('asks first if the node calls it destructive', async () => {
      expect(await run('operations run polish', [document], typing('n\n'))).toMatchObject({
        exitCode: 1,
        routes: ['GET /openapi.json'],
      });
    });
  });
});
