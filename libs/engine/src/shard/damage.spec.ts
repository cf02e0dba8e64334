import { Slice } from '@varve/types';
import { CorruptionError } from '../errors';
import { MemoryFolder } from '../testing/memory-folder';
import { add, COUNTS, deleteRow, insert, logWith, NOTES } from '../testing/notes-table';
import { Replica } from '../testing/replica';
import { MANIFEST_NAME } from './manifest';

/** A cut at every length, and a flipped bit in every byte. */
function* damagedForms(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at++) {
    yield bytes.slice(0, at);
    yield bytes.with(at, bytes[at] ^ (1 << (at % 8)));
  }
}

async function flushedShard(flushCount = 1) {
  const table = { ...NOTES, options: { ...NOTES.options, chunkBytes: 200 } };
  const log = logWith([table]);
  const replica = await Replica.open(log);
  for (let count = 0; count < flushCount; count++) {
    log.write([[insert(1, 'compressible '.repeat(20))], [insert(2, 'b')], [deleteRow(3)]]);
    await replica.flush();
  }
  await replica.close();
  const files = replica.folder.contents();
  return { log, files, sstableName: [...files.keys()].find((name) => name !== MANIFEST_NAME)! };
}

function corruption(naming: string) {
  return { name: CorruptionError.name, message: expect.stringContaining(naming) };
}

describe('damage', () => {
  it.each(['an SSTable', 'a manifest'])('anywhere in %s gives an error that names the file', async (kind) => {
    const { log, files, sstableName } = await flushedShard();
    const name = kind === 'a manifest' ? MANIFEST_NAME : sstableName;
    for (const damaged of damagedForms(files.get(name)!)) {
      const folder = MemoryFolder.holding([...files, [name, damaged]]);
      const rows = Replica.open(log, { folder, memtableBytes: 64 }).then((replica) => replica.rows(NOTES));
      await expect(rows).rejects.toMatchObject(corruption(folder.pathOf(name)));
      expect(folder.list()).toHaveLength(files.size);
    }
  });

  it('anywhere in an entry gives an error that names it, and applies nothing', async () => {
    const log = logWith([NOTES]);
    const replica = (await Replica.open(log)).catchUp();
    log.write([[insert(1, 'a')], [insert(2, 'b')]]);
    for (const damaged of damagedForms(log.entries[0][1])) {
      const apply = async () => replica.shard.apply(0, 1, Slice.of(damaged));
      await expect(apply()).rejects.toMatchObject({
        ...corruption('offset 1 in partition 0'),
        name: 'UnreadableEntryError',
      });
    }
    expect(replica.rows(NOTES)).toEqual([]);
    expect(replica.catchUp().rows(NOTES)).toHaveLength(2);
  });

  it('that removes a file is a loud stop', async () => {
    const { log, files } = await flushedShard();
    for (const missing of files.keys()) {
      const folder = MemoryFolder.holding([...files].filter(([name]) => name !== missing));
      await expect(Replica.open(log, { folder })).rejects.toMatchObject(corruption(`${missing} is missing`));
    }
  });

  it('that stops a shard from opening leaves no file open', async () => {
    const { log, files } = await flushedShard(3);
    for (const name of files.keys()) {
      const folder = MemoryFolder.holding([...files, [name, new Uint8Array(20)]]);
      await expect(Replica.open(log, { folder })).rejects.toThrow(CorruptionError);
      expect(folder.openFileCount).toBe(0);
    }
  });

  it('stops the compaction that meets it, and is not copied', async () => {
    const { replica, sstableName } = await shardStoppedByDamage();
    expect(replica.shard.statistics()).toMatchObject({
      sstables: 4,
      pendingCompactions: 0,
      trouble: expect.stringContaining(sstableName),
    });
    expect(replica.strays()).toEqual([]);
  });

  it('found by a compaction on request is also trouble until its table is dropped', async () => {
    const { log, files, sstableName } = await flushedShard();
    files.get(sstableName)![3] ^= 1;
    const replica = await Replica.open(log, { folder: MemoryFolder.holding(files) });
    await expect(replica.compact(NOTES)).rejects.toMatchObject(corruption(sstableName));
    expect(replica.shard.statistics().trouble).toContain(sstableName);
    log.changeSchema({ kind: 'drop-table', tableId: NOTES.id });
    await replica.flush();
    expect(replica.shard.statistics().trouble).toBeUndefined();
  });

  it('under a counter refuses its increment, and the log flows on, unless there are other replicas', async () => {
    const log = logWith([NOTES, COUNTS]);
    const before = await Replica.open(log);
    log.write([[add(1n)]]);
    await before.flush();
    const files = before.folder.contents();
    const name = [...files.keys()].find((other) => other !== MANIFEST_NAME)!;
    files.get(name)![3] ^= 1;
    log.write([[add(1n)], [insert(1, 'sound')]]);
    const replica = (await Replica.open(log, { folder: MemoryFolder.holding(files) })).catchUp();
    expect(replica.refusals).toMatchObject([{ reason: expect.stringContaining(name) }]);
    expect(replica.rows(NOTES)).toEqual(['1/1 v=sound']);

    // The other replicas will apply it.
    const placement = { cuts: [], hasReplicas: true };
    const oneOfSeveral = await Replica.open(log, { folder: MemoryFolder.holding(files), placement });
    expect(() => oneOfSeveral.catchUp()).toThrow(CorruptionError);
  });

  it('is no longer trouble once its table is dropped', async () => {
    const { replica } = await shardStoppedByDamage();
    replica.log.changeSchema({ kind: 'drop-table', tableId: NOTES.id });
    await replica.flush();
    expect(replica.shard.statistics()).toMatchObject({ sstables: 0, trouble: undefined });
  });
});

async function shardStoppedByDamage() {
  const { log, files, sstableName } = await flushedShard(3);
  files.get(sstableName)![3] ^= 1;
  const replica = await Replica.open(log, { folder: MemoryFolder.holding(files) });
  log.write([[insert(4, 'd')]]);
  await replica.flush();
  await replica.world.settle();
  return { replica, sstableName };
}
