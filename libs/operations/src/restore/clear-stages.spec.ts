import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Catalog } from '@varve/catalog';
import { Lifetime, SchemaRegistry } from '@varve/cluster';
import { Schema } from '@varve/schema';
import { Entities } from '../backup/entities';
import { WorkFolders } from '../work-folders';
import { clearStage } from './clear-stages';
import { commit } from './commit';
import { Selection } from './selection';

const folder = mkdtempSync(join(tmpdir(), 'varve-stages-'));
const lifetime = new Lifetime();
let catalog;
beforeAll(async () => (catalog = await Catalog.open({ sqliteFile: join(folder, 'catalog') })));
afterAll(async () => {
  await catalog.close();
  rmSync(folder, { recursive: true });
});

/** A node that has staged the restore, and knows of the others only by the catalog. */
async function nodeWithStage(memberId: string, id: string) {
  const folders = new WorkFolders(join(folder, memberId));
  const stage = join(folders.stages, id);
  mkdirSync(stage, { recursive: true });
  /** At each flush, whether the stage was there. */
  const flushes: boolean[] = [];
  const context = {
    memberId,
    folders,
    catalog,
    lifetime,
    schemas: await SchemaRegistry.load(catalog, { appendEverywhere: async () => {} }, lifetime, {
      emit: async () => {},
    }),
    shards: {
      ids: [0],
      runOf: () => ({ first: 0, end: 1 }),
      appliedAll: async () => {},
      flush: async () => flushes.push(existsSync(stage)),
    },
    cluster: { grid: { size: 1 } },
    ring: { current: { nameOf: (other: string) => other, heldBy: () => [0] } },
  };
  const prepared = {
    backup: { name: 'b', entities: [] },
    manifest: { schema: Schema.EMPTY, tables: [] },
    sources: [],
  };
  const order = { selection: new Selection(new Entities([]), {}) };
  return {
    flushes,
    shards: context.shards,
    hasStage: () => existsSync(stage),
    clear: () => clearStage(id, context),
    commit: () => commit(prepared, order, { id, enter() {} }, context, () => {}),
  };
}

const kindsFor = async (id: string) =>
  (await catalog.schemaChanges.all())
    .filter(({ change }) => change.id === id)
    .map(({ change }) => change.kind);

test('once a node has removed its stage unused, the restore cannot take effect', async () => {
  const [coordinator, one, other] = await Promise.all(
    ['a', 'b', 'c'].map((name) => nodeWithStage(name, 'first')),
  );
  await Promise.all([one.clear(), other.clear()]);
  expect([one.hasStage(), other.hasStage()]).toEqual([false, false]);
  await expect(coordinator.commit()).rejects.toMatchObject({
    source: expect.stringMatching(/^[bc]$/),
    message: expect.stringMatching(/^[bc] restarted or lost the coordinator/),
  });
  expect(await kindsFor('first')).toEqual(['abandon-restore']);
});

test('a node that has not heard of the commit keeps its stage until it has flushed', async () => {
  const [coordinator, other] = await Promise.all(['a', 'b'].map((name) => nodeWithStage(name, 'second')));
  await coordinator.commit();
  other.shards.ids = [];
  await expect(other.clear()).rejects.toThrow('No shard is open for log partition 0');
  other.shards.ids = [0];
  await other.clear();
  expect([other.flushes, other.hasStage(), await kindsFor('second')]).toEqual([[true], false, ['restore']]);
});

test.each([0, 1, 2, 3])('when the two race, exactly one counts, with a lead of %i reads', async (lead) => {
  const id = `race-${lead}`;
  const [coordinator, other] = await Promise.all(['a', 'b'].map((name) => nodeWithStage(name, id)));
  const clearing = other.clear();
  for (let count = 0; count < lead; count++) await catalog.schemaChanges.all();
  const [{ status }] = await Promise.allSettled([coordinator.commit()]);
  await clearing;
  expect([await kindsFor(id), other.flushes]).toEqual(
    status === 'fulfilled' ? [['restore'], [true]] : [['abandon-restore'], []],
  );
});
