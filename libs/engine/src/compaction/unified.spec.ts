import { DEFAULT_COMPACTION_OPTIONS as DEFAULTS } from '@varve/schema';
import { tokenLeadOf } from '../key/key-layout';
import { deleteRow, insert, logWith, NOTES } from '../testing/notes-table';
import { Replica } from '../testing/replica';
import { pieceCountFor } from './output-cuts';

const MIB = 2 ** 20;
const withOptions = (compaction) => ({
  ...NOTES,
  options: { ...NOTES.options, compaction: { ...DEFAULTS, expiryCheckSeconds: 0, ...compaction } },
});

async function setUp(compaction = {}, gridSize = 1, settings = {}) {
  const table = withOptions(compaction);
  const log = logWith([table], gridSize);
  const replica = await Replica.open(log, settings);
  const flush = async (writes, afterSeconds = 0) => {
    log.clockMicros += afterSeconds * 1e6;
    log.write(writes.map((write) => [write]));
    log.tick();
    await replica.flush();
    await replica.world.settle();
    return replica.shard.statistics();
  };
  return { table, log, replica, flush };
}

const spread = (v: string) => Array.from({ length: 300 }, (_, k) => insert(0, v, { partition: [`${k}`] }));

describe('the number of pieces', () => {
  it.each([
    [3, 100, 10, 0, 29, 1],
    [3, 100, 10, 0, 30, 3],
    [3, 100, 10, 0, 800, 6],
    [3, 100, 10, 0, 900, 12],
    [3, 100, 10, 0, 2400, 24],
    [3, 100, 10, 0, 600 * 1024, 6144],
    [3, 100, 10, 0, Infinity, 3 * 2 ** 20],
    [3, 100, 10, 1, 600 * 1024, 3],
    [3, 100, 10, 0.5, 2350, 6],
    [3, 100, 10, 0.5, 2450, 12],
    [3, 100, 10, 0.333, 4000, 12],
    [3, 100, 10, 0.333, 4100, 24],
    [3, 100, 10, 0.333, 19_200, 48],
    [8, 100, 10, 0.333, 20, 2],
    [20, 100, 3, 0.333, 29, 4],
    [4, 100, 0, 0, 1200, 16],
    [1, 1024, 0, 0.333, MIB, 128],
    [4, 1024, 0, 0.5, MIB, 64],
  ])(
    'with base %i, target %i MiB, minimum %i MiB and growth %d, for %d MiB, is %i',
    (base, target, least, growth, mib, count) => {
      const sizes = { targetSSTableBytes: target * MIB, minSSTableBytes: least * MIB };
      expect(pieceCountFor(mib * MIB, { ...DEFAULTS, ...sizes, baseShardCount: base, growth })).toBe(count);
    },
  );
});

describe('output', () => {
  const sixteenthsOf = (replica) =>
    replica
      .sstables()
      .map(({ firstKey, lastKey }) => [firstKey, lastKey].map((key) => tokenLeadOf(key) >>> 28))
      .sort(([left], [right]) => left - right);

  it('is cut at the present and future edges of shards', async () => {
    const { replica, flush } = await setUp({ minSSTableBytes: 0 }, 16, { edges: [0, 3, 10] });
    await flush(spread('a'));
    expect(sixteenthsOf(replica)).toEqual([
      [0, 2],
      [3, 5],
      [6, 9],
      [10, 15],
    ]);
  });

  it('is cut evenly below the grid, and each piece is compacted on its own', async () => {
    const { replica, flush } = await setUp({ minSSTableBytes: 0, baseShardCount: 8 }, 2);
    for (const v of 'abc') await flush(spread(v));
    expect(await flush(spread('d'))).toMatchObject({ sstables: 8, compactions: 8 });
    expect(sixteenthsOf(replica)).toEqual(
      Array.from({ length: 8 }, (_, index) => [index * 2, index * 2 + 1]),
    );
    expect(replica.rows(NOTES).filter((row) => row.endsWith('v=d'))).toHaveLength(300);
  });
});

describe('a change of options', () => {
  it('takes effect without a flush', async () => {
    const { log, replica, flush } = await setUp({ enabled: false });
    for (const v of 'abcde') await flush(spread(v));
    const alter = async (compaction) => {
      log.changeSchema({ kind: 'put-table', table: withOptions(compaction) });
      await replica.catchUp().world.settle();
      return replica.shard.statistics().sstables;
    };
    expect(await alter({ scalings: [{ fanout: 8, trigger: 8 }] })).toBe(5);
    expect(await alter({ scalings: [{ fanout: 10, trigger: 2 }] })).toBe(1);
  });
});

describe('a file that has wholly expired', () => {
  it('is dropped unread once its grace is over', async () => {
    const { flush } = await setUp();
    await flush([insert(1, 'brief', { ttl: 5 })]);
    expect(await flush([insert(2, 'lasting')], 14)).toMatchObject({ sstables: 2 });
    expect(await flush([], 2)).toMatchObject({ sstables: 1, compactionBytes: 0 });
  });

  it.each([
    ['an expired cell', insert(1, 'brief', { ttl: 5 })],
    ['a deletion', deleteRow(1)],
  ])('stays while %s in it shadows an older file', async (_, write) => {
    const { replica, flush } = await setUp();
    await flush([insert(1, 'old')]);
    await flush([write], 1);
    expect(await flush([], 100)).toMatchObject({ sstables: 2 });
    expect(replica.rows(NOTES)).toEqual([]);
  });

  it('is looked for only as often as the table says', async () => {
    const { flush } = await setUp({ expiryCheckSeconds: 600 });
    await flush([insert(1, 'brief', { ttl: 5 })]);
    expect(await flush([], 599)).toMatchObject({ sstables: 1 });
    expect(await flush([], 2)).toMatchObject({ sstables: 0 });
  });
});
