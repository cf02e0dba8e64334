import type { SchemaChange } from '@varve/schema';
import {
  Catalog,
  CatalogConflictError,
  type CatalogLocation,
  CatalogNotFoundError,
  type ClusterRecord,
  type OperationRecord,
} from '.';
import { describeOnBothDatabases } from './testing/databases';

const CLUSTER: ClusterRecord = {
  id: 'c1',
  name: 'varve',
  gridSize: 32,
  logKind: 'kafka',
  mutationTopicId: null,
};
const AWKWARD_TEXT = `'"; :name $1 ? \\ % \0 \ud800 雪 🙂`;

const dropOf = (keyspace: string): SchemaChange => ({ kind: 'drop-keyspace', keyspace });

function operation(id: string, fields: Partial<OperationRecord> = {}): OperationRecord {
  const times = { creationTime: '2001-01-01T00:00:00.000Z', startTime: null, completionTime: null };
  return {
    id,
    type: 'flush',
    memberId: 'member',
    request: {},
    state: 'PENDING',
    progress: 0,
    phase: null,
    response: null,
    errors: [],
    ...times,
    ...fields,
  };
}

describeOnBothDatabases('Catalog', (emptyLocation) => {
  let location: CatalogLocation;
  let catalog: Catalog;

  beforeEach(async () => {
    location = await emptyLocation();
    catalog = await Catalog.open(location);
  });
  afterEach(() => catalog.close());

  async function reopen(): Promise<void> {
    await catalog.close();
    catalog = await Catalog.open(location);
  }

  it('holds one cluster', async () => {
    expect(await catalog.cluster.get()).toBeUndefined();
    await expect(catalog.cluster.setMutationTopicId('t')).rejects.toThrow(CatalogNotFoundError);
    await catalog.cluster.create(CLUSTER);
    await expect(catalog.cluster.create({ ...CLUSTER, id: 'c2' })).rejects.toThrow(CatalogConflictError);
    await catalog.cluster.setMutationTopicId('t');
    await reopen();
    expect(await catalog.cluster.get()).toStrictEqual({ ...CLUSTER, mutationTopicId: 't' });
  });

  it('takes each version of the ring once, and in order', async () => {
    expect(await catalog.cluster.ring()).toBeUndefined();
    const members = [{ id: 'a', rack: AWKWARD_TEXT, address: '', tokens: [32] }];
    const ring = (version: number, replicationFactor: number) => ({
      version,
      replicationFactor,
      members,
      foreseen: [],
    });
    const rings = [ring(1, 1), ring(1, 2), ring(3, 3), ring(2, 4)];
    expect(await Promise.all(rings.map((next) => catalog.cluster.putRing(next)))).toEqual([
      true,
      false,
      false,
      true,
    ]);
    expect(await catalog.cluster.ring()).toEqual(ring(2, 4));
  });

  it("keeps each member's latest hold on the log", async () => {
    const hold = (memberId: string, offset: number) => ({
      memberId,
      timeMillis: 1,
      offsets: [[0, offset] as const],
    });
    for (const next of [hold('a', 1), hold('b', 2), hold('a', 2 ** 40)]) await catalog.logHolds.put(next);
    await catalog.logHolds.remove('b');
    expect(await catalog.logHolds.list()).toEqual([hold('a', 2 ** 40)]);
  });

  it('keeps a schema change as an intent until it is logged', async () => {
    await catalog.schemaChanges.add(2, dropOf(AWKWARD_TEXT));
    await catalog.schemaChanges.add(1, dropOf('a'));
    await catalog.schemaChanges.markLogged(1);
    await catalog.schemaChanges.markLogged(1);
    await expect(catalog.schemaChanges.markLogged(3)).rejects.toThrow(CatalogNotFoundError);
    await reopen();
    expect(await catalog.schemaChanges.all()).toEqual([
      { version: 1, change: dropOf('a'), logged: true },
      { version: 2, change: dropOf(AWKWARD_TEXT), logged: false },
    ]);
  });

  it('gives a schema version to one of its rivals, whose failure undoes nothing else', async () => {
    const results = await Promise.allSettled(
      [1, 1, 2].map((version, index) => catalog.schemaChanges.add(version, dropOf(`k${index}`))),
    );
    expect(results[1]).toEqual({ status: 'rejected', reason: expect.any(CatalogConflictError) });
    expect((await catalog.schemaChanges.all()).map(({ change }) => change)).toEqual([
      dropOf('k0'),
      dropOf('k2'),
    ]);
  });

  it('revises a source under one identity, and keeps its earlier definitions', async () => {
    const { id } = await catalog.sources.create('orders', { topic: 'a' });
    const start = { topicId: 't', offsets: [0, Number.MAX_SAFE_INTEGER] };
    await catalog.sources.setStart(id, start);
    await catalog.sources.setPaused(id, true);
    const expected = { id, name: 'orders', revision: 2, definition: { topic: 'b' }, paused: true, start };
    expect(await catalog.sources.revise(id, { topic: 'b' })).toEqual(expected);
    await reopen();
    expect(await catalog.sources.list()).toEqual([expected]);
    expect(await catalog.sources.definitionAt(id, 1)).toEqual({ topic: 'a' });
    expect(await catalog.sources.definitionAt(id, 3)).toBeUndefined();
    expect((await catalog.sources.setStart(id, null)).start).toBeNull();
  });

  it("never gives out a source's id again", async () => {
    const first = await catalog.sources.create('orders', 1);
    const second = await catalog.sources.create('orders', 2);
    await catalog.sources.remove(second.id);
    await catalog.sources.remove(second.id);
    await reopen();
    const third = await catalog.sources.create('orders', 3);

    expect(new Set([first.id, second.id, third.id]).size).toBe(3);
    expect(await catalog.sources.definitionAt(first.id, 1)).toBeUndefined();
    await expect(catalog.sources.revise(first.id, 4)).rejects.toThrow(CatalogNotFoundError);
    await expect(catalog.sources.setPaused(second.id, true)).rejects.toThrow(CatalogNotFoundError);
    expect(await catalog.sources.list()).toEqual([third]);
  });

  it('keeps names and definitions as they were given', async () => {
    const json = `{"__proto__":{"a":1},"constructor":${JSON.stringify(AWKWARD_TEXT)}}`;
    for (const name of ['b', "a'; --", 'B', '雪']) await catalog.sources.create(name, JSON.parse(json));
    expect((await catalog.sources.list()).map(({ name }) => name)).toEqual(['B', "a'; --", 'b', '雪']);
    expect(JSON.stringify((await catalog.sources.get("a'; --"))?.definition)).toBe(json);
  });

  it.each(['%', '', 'a\0'])('finds nothing under the name %j', async (name) => {
    await catalog.sources.create('a', {});
    await catalog.operations.save(operation('a'));
    expect(await catalog.sources.get(name)).toBeUndefined();
    expect(await catalog.operations.get(name)).toBeUndefined();
  });

  it('makes all of a transaction take effect, or none', async () => {
    const restore = (version: number) =>
      catalog.atomically(async ({ sources, schemaChanges }) => {
        await sources.create(`source${version}`, {});
        await schemaChanges.add(1, { kind: 'drop-table', tableId: version });
      });
    await restore(1);
    await expect(restore(2)).rejects.toThrow(CatalogConflictError);
    expect((await catalog.sources.list()).map(({ name }) => name)).toEqual(['source1']);
  });

  it('lists the backups from the oldest', async () => {
    const backup = (id: string, timeMillis: number) => ({
      id,
      location: 's3://b',
      name: id,
      tag: 't',
      timeMillis,
      bytes: 2 ** 40,
      offsets: [2 ** 40],
    });
    for (const [index, id] of ['c', 'b', 'a'].entries()) await catalog.backups.add(backup(id, 9 - index));
    await catalog.backups.remove('b');
    expect(await catalog.backups.list()).toEqual([backup('a', 7), backup('c', 9)]);
  });

  it('saves an operation as it was at the call', async () => {
    const running = operation('a', { request: { tables: [AWKWARD_TEXT] } });
    await catalog.operations.save(running);
    Object.assign(running, {
      state: 'RUNNING',
      progress: 1 / 3,
      phase: 'UPLOAD',
      response: { files: 2 },
      errors: [{ source: 's', message: AWKWARD_TEXT }],
    });
    const expected = structuredClone(running);
    const saved = catalog.operations.save(running);
    running.errors.length = 0;
    await saved;
    expect(await catalog.operations.get('a')).toEqual(expected);
    expect(await catalog.operations.list()).toHaveLength(1);
  });

  it('lists operations newest first, and expires only finished ones', async () => {
    const old = '2001-01-01T01:00:00+01:00';
    await catalog.operations.save(
      operation('recent', {
        creationTime: '2001-01-01T00:30:00Z',
        state: 'COMPLETED',
        completionTime: '2001-01-03T00:00:00Z',
      }),
    );
    await catalog.operations.save(
      operation('failed', { creationTime: old, state: 'FAILED', completionTime: old }),
    );
    await catalog.operations.save(operation('running', { creationTime: old, state: 'RUNNING' }));
    const ids = async () => (await catalog.operations.list()).map(({ id }) => id);
    expect(await ids()).toEqual(['recent', 'running', 'failed']);
    await catalog.operations.removeFinishedBefore(new Date('2001-01-02T00:00:00Z'));
    expect(await ids()).toEqual(['recent', 'running']);
  });

  it('finishes earlier calls when it closes, and refuses later ones', async () => {
    const created = catalog.sources.create('a', {});
    await catalog.close();
    await expect(catalog.sources.list()).rejects.toThrow('is closed');
    await reopen();
    expect(await catalog.sources.list()).toEqual([await created]);
  });

  it('numbers the revisions of the guardrails, and keeps each', async () => {
    expect(await catalog.guardrails.revise(() => undefined)).toBeUndefined();
    const draft = { who: AWKWARD_TEXT, state: { [AWKWARD_TEXT]: 1 }, change: [AWKWARD_TEXT] };
    const first = await catalog.guardrails.revise(() => draft);
    expect(first).toStrictEqual({ ...draft, version: 1, time: new Date(first!.time).toISOString() });
    const second = await catalog.guardrails.revise((latest) => ({ who: 'b', state: latest, change: 2 }));
    expect(second).toMatchObject({ version: 2, state: first });
    expect(await catalog.guardrails.revise(() => undefined)).toStrictEqual(second);
    await reopen();
    expect(await catalog.guardrails.latest()).toStrictEqual(second);
    expect(await catalog.guardrails.at(1)).toStrictEqual(first);
    expect(await catalog.guardrails.at(0)).toBeUndefined();
    expect((await catalog.guardrails.history(5)).map(({ version }) => version)).toEqual([2, 1]);
    expect(await catalog.guardrails.history(1)).toStrictEqual([
      { version: 2, time: second!.time, who: 'b', change: 2 },
    ]);
  });

  it('hands back the very error that refuses a revision', async () => {
    const refusal = new RangeError('warn is above fail');
    const revising = catalog.guardrails.revise(() => {
      throw refusal;
    });
    await expect(revising).rejects.toBe(refusal);
    expect(await catalog.guardrails.latest()).toBeUndefined();
  });

  it('changes roles together, and only from their latest version', async () => {
    const [ann, awkward] = [{ name: 'ann', n: 1 }, { name: AWKWARD_TEXT }];
    expect(await catalog.roles.after(0)).toBeUndefined();
    await catalog.roles.change(0, { put: [ann, awkward], removed: [] });
    await expect(catalog.roles.change(0, { put: [], removed: ['ann'] })).rejects.toThrow(
      CatalogConflictError,
    );
    expect((await catalog.roles.after(0))!.roles).toEqual(expect.arrayContaining([ann, awkward]));
    await catalog.roles.change(1, { put: [{ ...ann, n: 2 } as never], removed: [AWKWARD_TEXT] });
    await reopen();
    expect(await catalog.roles.after(1)).toEqual({ version: 2, roles: [{ name: 'ann', n: 2 }] });
    expect(await catalog.roles.after(2)).toBeUndefined();
  });

  it('keeps the newest audit events of each kind, whatever floods another', async () => {
    const change = { kind: 'change', role: AWKWARD_TEXT };
    await catalog.audit.add([change], 2);
    await catalog.audit.add(Array(1200).fill({ kind: 'login', role: 'ann' }), 2);
    expect(await catalog.audit.list({ limit: 10 })).toMatchObject([
      { id: 1201 },
      { id: 1200 },
      { id: 1, ...change },
    ]);
    expect(await catalog.audit.list({ limit: 10, role: AWKWARD_TEXT })).toHaveLength(1);
    expect(await catalog.audit.list({ limit: 10, kind: 'login', beforeId: 1201 })).toMatchObject([
      { id: 1200 },
    ]);
  });

  it('keeps the newest guardrail events, and gives no id out twice', async () => {
    const events = Array.from({ length: 8000 }, (_, index) => ({ guardrail: 'a', level: 'warn', index }));
    await catalog.guardrailEvents.add(events, 600);
    const kept = await catalog.guardrailEvents.list({ limit: 10_000 });
    expect(kept).toEqual(
      events
        .map((event) => ({ ...event, id: event.index + 1 }))
        .slice(-600)
        .reverse(),
    );
    await catalog.guardrailEvents.add(events.slice(0, 1), 1);
    await reopen();
    await catalog.guardrailEvents.add(events.slice(0, 1), 2);
    expect(await catalog.guardrailEvents.list({ limit: 10 })).toMatchObject([{ id: 8002 }, { id: 8001 }]);
  });

  it('finds guardrail events by their labels, whatever text those hold', async () => {
    const awkward = { guardrail: AWKWARD_TEXT, level: 'fail', source: AWKWARD_TEXT, message: AWKWARD_TEXT };
    const plain = { guardrail: 'tables', level: 'warn' };
    await catalog.guardrailEvents.add([plain, awkward, { ...plain, source: 'orders' }], 10);
    const ids = async (query: object) =>
      (await catalog.guardrailEvents.list({ limit: 10, ...query })).map(({ id }) => id);
    expect(await catalog.guardrailEvents.list({ limit: 10, source: AWKWARD_TEXT })).toStrictEqual([
      { ...awkward, id: 2 },
    ]);
    expect(await ids({ guardrail: 'tables', source: undefined })).toEqual([3, 1]);
    expect(await ids({ level: 'warn', afterId: 1 })).toEqual([3]);
    expect(await ids({ level: 'fail', source: 'orders' })).toEqual([]);
    expect(await ids({ limit: 2 })).toEqual([3, 2]);
  });

  it('adds, replaces and removes nodes', async () => {
    const node = {
      roles: ['query'],
      peerAddress: 'h:7100',
      httpUrl: 'http://h:4567',
      version: '1.0.0',
      memberId: 'member',
      cqlAddress: null,
      rack: 'rack1',
    };
    for (const id of ['b', 'a', 'c']) await catalog.nodes.put({ id, ...node });
    await catalog.nodes.put({ ...node, id: 'b', roles: ['admin', 'ingest'] });
    await catalog.nodes.remove('c');
    await catalog.nodes.remove('c');
    await reopen();
    expect(await catalog.nodes.list()).toStrictEqual([
      { ...node, id: 'a' },
      { ...node, id: 'b', roles: ['admin', 'ingest'] },
    ]);
  });
});
