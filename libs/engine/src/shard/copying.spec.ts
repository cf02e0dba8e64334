import { Random } from '../../../../test/support/seeded';
import { MemoryFolder } from '../testing/memory-folder';
import { insert, logWith, NOTES } from '../testing/notes-table';
import { optionsFor, Replica } from '../testing/replica';
import { emptyManifest } from './file-set';
import { replaceManifest } from './manifest';
import { stagedFor } from './stage';

const PLACEMENT = { cuts: [0, 2, 5], hasReplicas: true };

async function filled(valueBytes: number) {
  const log = logWith([NOTES], 8);
  log.write(
    Array.from({ length: 200 }, (_, k) => [insert(0, 'a'.repeat(valueBytes), { partition: [`${k}`] })]),
  );
  const whole = await Replica.open(log, { placement: PLACEMENT, memtableBytes: 2 ** 20 });
  await whole.flush();
  return { log, whole };
}

test("a shard's files are cut at the ring's tokens, unless they are tiny", async () => {
  expect((await filled(600)).whole.sstables()).toHaveLength(3);
  expect((await filled(1)).whole.sstables()).toHaveLength(1);
});

test.each([1, 600])(
  'copies of each run, with values of %i bytes, go on from the log to the same rows',
  async (valueBytes) => {
    const { log, whole } = await filled(valueBytes);
    log.write(Array.from({ length: 100 }, (_, k) => [insert(1, 'later', { partition: [`${k}`] })]));
    const rows: string[] = [];
    for (const run of [
      { first: 0, end: 2 },
      { first: 2, end: 5 },
      { first: 5, end: 8 },
    ]) {
      const folder = new MemoryFolder();
      await replaceManifest(folder, await whole.shard.snapshot(folder, [run]));
      const copy = await Replica.open(log, { run, folder: folder.afterPowerCut(new Random(1)) });
      expect(copy.sstables()).toHaveLength(1);
      rows.push(...copy.catchUp().rows(NOTES));
    }
    expect(rows).toHaveLength(300);
    expect(rows).toEqual(whole.catchUp().rows(NOTES));
  },
);

test("a restore's stage is refused for log partitions that it does not cover", async () => {
  const stage = new MemoryFolder();
  const tables = [{ tableId: 1, flushBytes: 0, files: [] }];
  await replaceManifest(stage, {
    ...emptyManifest({ ...optionsFor(logWith([], 8)), run: { first: 0, end: 4 } }),
    tables,
  });
  const restored = { ...NOTES, seed: { stage: 'stage', tableId: 1 } };
  expect(stagedFor(restored, stage, { first: 2, end: 4 })).toEqual(tables[0]);
  expect(() => stagedFor(restored, stage, { first: 2, end: 5 })).toThrow('lacks log partition 4');
});
