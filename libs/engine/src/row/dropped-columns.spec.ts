import { type Drop, findColumn, nextColumnId, type Table } from '@varve/schema';
import { isBound } from '../key/key-layout';
import { WHOLE_RANGE } from '../merge/cursor';
import { ChunkWalk } from '../sstable/sstable-cursor';
import { insert, logWith } from '../testing/notes-table';
import { countRows } from '../testing/query';
import { Replica } from '../testing/replica';
import { tableOf } from '../testing/tables';
import type { Change, Write } from '../testing/write';
import { MARKER_COLUMN, RowReader } from './row-codec';

const TABLE = tableOf(1, [
  'k int partition',
  'c int asc',
  's text static',
  'v text',
  'w text',
  'l list<text>',
]);
const FOR_GOOD: Drop = { droppedAt: '0' };
const upTo = (micros: bigint): Drop => ({ droppedAt: String(micros), sparesLaterCells: true });

let replica: Replica;
let table: Table;
beforeEach(async () => (replica = await Replica.open(logWith([(table = TABLE)]))));

function change(changed: Partial<Table>) {
  replica.log.changeSchema({ kind: 'put-table', table: (table = { ...table, ...changed }) });
}

function drop(name: string, how = FOR_GOOD) {
  const column = findColumn(table, name)!;
  change({
    columns: table.columns.filter((other) => other !== column),
    droppedColumns: [...(table.droppedColumns ?? []), { ...column, ...how }],
  });
}

function addBack(name: string, id = findColumn(TABLE, name)!.id) {
  change({ columns: [...table.columns, { ...findColumn(TABLE, name)!, id }] });
}

function update(c: number | undefined, changes: Record<string, Change>, timestamp?: bigint) {
  const clustering = c === undefined ? undefined : [`${c}`];
  replica.log.write([[{ kind: 'update', table, partition: ['1'], clustering, changes, timestamp }]]);
}

const appended = (value: string): Change => ({ edits: [{ operation: 'add', entries: [['', value]] }] });
const rows = () => replica.catchUp().rows(table);

async function compact() {
  await replica.flush();
  await replica.compact(table);
}

/** Of each cell in the files. */
function storedColumns() {
  const names: string[] = [];
  for (const sstable of replica.sstables()) {
    for (const cursor = new ChunkWalk().cursor(sstable, WHOLE_RANGE); cursor.next();) {
      if (isBound(cursor.key)) continue;
      for (const item = new RowReader().open(cursor.value); item.next();) {
        if (item.column !== MARKER_COLUMN)
          names.push(TABLE.columns.find(({ id }) => id === item.column)!.name);
      }
    }
  }
  return names;
}

it('hides cells at once, with the rows that had no others, and removes them at compaction', async () => {
  replica.log.write([[insert(1, 'a', { table })]]);
  update(2, { v: 'b' });
  update(undefined, { s: 'static' });
  await replica.flush();
  update(3, { v: 'c', l: appended('x') }, 5n);
  update(3, { w: 'kept' });
  for (const name of ['v', 's', 'l']) drop(name);

  const expected = ['1/1', '1/3 w=kept'];
  expect(rows()).toEqual(expected);
  expect(countRows(replica.shard, { table, nowSeconds: 0 })).toBe(2);
  await compact();
  expect(rows()).toEqual(expected);
  expect(storedColumns()).toEqual(['w']);
});

it('keeps the cells from a column of the same name, whatever their timestamps', () => {
  update(1, { v: 'old', w: 'w' }, 2n ** 63n - 1n);
  drop('v');
  addBack('v', nextColumnId(table));
  expect(rows()).toEqual(['1/1 w=w']);
  update(1, { v: 'new' }, -1n);
  expect(rows()).toEqual(['1/1 w=w v=new']);
});

it('keeps range deletions through a compaction', async () => {
  const bound = { prefix: ['2'], inclusive: true };
  const deletion: Write = { kind: 'delete-range', table, partition: ['1'], start: bound, end: bound };
  replica.log.write([[deletion]]);
  drop('v');
  await compact();
  for (const c of [1, 2]) update(c, { w: 'late' }, 5n);
  expect(rows()).toEqual(['1/1 w=late']);
});

it('leaves a column in the files until a checkpoint has its drop', async () => {
  update(1, { v: 'a', w: 'b' });
  await replica.flush();
  drop('v');
  await replica.catchUp().compact(table);
  expect(storedColumns()).toEqual(['v', 'w']);
});

it('resolves a list edit that was logged before the drop, though another log partition has passed that', async () => {
  update(1, { l: appended('x') });
  await replica.flush();
  update(1, { l: { edits: [{ operation: 'set-element', key: '0', value: 'y' }] }, w: 'kept' });
  const { entries } = replica.log;
  const own = replica.behind()[0];
  drop('l');
  const other = (own + 1) % entries.length;
  while (replica.behind().includes(other)) replica.applyNext(other);
  await replica.world.finish(replica.shard.flush());
  await replica.compact(table);
  expect(rows()).toEqual(['1/1 w=kept']);
  expect(replica.refusals).toEqual([]);
});

describe.each([false, true])('a drop with a timestamp (compacting: %s)', (compacts) => {
  const settle = () => (compacts ? compact() : undefined);

  it('takes the cells up to it, even those written later, and spares the rest', async () => {
    // Beyond 2^53, where neighbours are one number.
    const cutoff = 2n ** 60n;
    for (const c of [-1, 0, 1]) update(c, { v: 'before' }, cutoff + BigInt(c));
    drop('v', upTo(cutoff));
    await settle();
    expect(rows()).toEqual([]);
    addBack('v');
    for (const c of [0, 1]) update(10 + c, { v: 'after' }, cutoff + BigInt(c));
    await settle();
    expect(rows()).toEqual(['1/1 v=before', '1/11 v=after']);
  });

  it('is not undone by an earlier one', async () => {
    update(1, { v: 'a' }, 15n);
    update(2, { v: 'b' }, 25n);
    for (const micros of [20n, 10n]) {
      drop('v', upTo(micros));
      await settle();
      addBack('v');
    }
    expect(rows()).toEqual(['1/2 v=b']);
  });
});
