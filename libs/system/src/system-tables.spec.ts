import { prepare, type PreparedSelect, rowsOf } from '@varve/cql';
import { Guard } from '@varve/guardrails';
import { Grid } from '@varve/ring';
import type { Table } from '@varve/schema';
import { BoundValues, Slice, typeOf } from '@varve/types';
import { TestDatabase } from '../../cql/src/testing/test-database';
import {
  EntryEncoder,
  EntrySource,
  localRow,
  schemaEntries,
  schemaUuid,
  tokenAt,
  withSystemKeyspaces,
} from '.';

let database: TestDatabase;
beforeEach(() => {
  database = new TestDatabase([
    'CREATE TYPE u (a int, b set<text>)',
    'CREATE TABLE b (k int, c text, s frozen<u> STATIC, PRIMARY KEY (k, c)) WITH CLUSTERING ORDER BY (c DESC)',
    'CREATE TABLE a (k int PRIMARY KEY, n counter) WITH gc_grace_seconds = 5',
  ]);
});

const entriesOf = (table: Table) => schemaEntries(table, withSystemKeyspaces(database.schema));

/** In pages of two. */
async function select(query: string, fetch = entriesOf) {
  const statement = prepare(query, withSystemKeyspaces(database.schema)) as PreparedSelect;
  const types = statement.columns.map(({ type }) => typeOf(type));
  const rows: unknown[][] = [];
  let pagingState: Uint8Array | undefined;
  do {
    const page = await statement
      .bind(new BoundValues(0), { pageSize: 2, pagingState, nowMillis: 0, guard: Guard.NONE })
      .page(new EntrySource(() => fetch(statement.table)));
    for (const row of rowsOf(page, types.length)) {
      rows.push(row.map((value, index) => value && JSON.parse(types[index].toJson(Slice.of(value)))));
    }
    pagingState = page.pagingState;
  } while (pagingState);
  return rows;
}

const ofKeyspace = (columns: string, table: string, rest = '') =>
  select(`SELECT ${columns} FROM system_schema.${table} WHERE keyspace_name = 'ks' ${rest}`);

it('lists columns in key order, in either direction', async () => {
  const columns = 'table_name, column_name, kind, position, clustering_order, type';
  const expected = [
    ['a', 'k', 'partition_key', 0, 'none', 'int'],
    ['a', 'n', 'regular', -1, 'none', 'counter'],
    ['b', 'c', 'clustering', 0, 'desc', 'text'],
    ['b', 'k', 'partition_key', 0, 'none', 'int'],
    ['b', 's', 'static', -1, 'none', 'frozen<u>'],
  ];
  expect(await ofKeyspace(columns, 'columns')).toEqual(expected);
  expect(await ofKeyspace(columns, 'columns', 'ORDER BY table_name DESC')).toEqual(expected.toReversed());
  expect(await ofKeyspace('count(*)', 'columns', "AND table_name > 'a'")).toEqual([[3]]);
});

it('follows changes, and keeps the id of a truncated table', async () => {
  const [[id]] = await ofKeyspace('id', 'tables');
  for (const change of [
    'TRUNCATE a',
    'ALTER TABLE b DROP s USING TIMESTAMP 2000',
    'ALTER TYPE u RENAME a TO z',
  ])
    database.execute(change);
  expect(await ofKeyspace('column_name, dropped_time, kind, type', 'dropped_columns')).toEqual([
    ['s', '1970-01-01T00:00:00.002Z', 'static', 'frozen<tuple<int, frozen<set<text>>>>'],
  ]);
  expect(await ofKeyspace('field_names, field_types', 'types')).toEqual([
    [
      ['z', 'b'],
      ['int', 'set<text>'],
    ],
  ]);
  database.execute('DROP TABLE b');
  expect(await ofKeyspace('id, flags, gc_grace_seconds', 'tables')).toEqual([
    [id, ['compound', 'counter'], 5],
  ]);
});

it('has room for the longest names', async () => {
  const [table, column] = ['t'.repeat(222), '\0'.repeat(65_000)];
  database.execute(`CREATE TABLE ${table} ("${column}" int PRIMARY KEY)`);
  expect(await ofKeyspace('column_name', 'columns', `AND table_name = '${table}'`)).toEqual([[column]]);
});

it('describes every system table once, as stored or as virtual', async () => {
  const listed = await Promise.all(
    ['system_schema', 'system_virtual_schema'].map((keyspace) =>
      select(`SELECT keyspace_name, table_name FROM ${keyspace}.tables`),
    ),
  );
  const all = withSystemKeyspaces(database.schema).tables.map(({ keyspace, name }) => [keyspace, name]);
  expect(listed.flat().sort()).toEqual(all.sort());
  expect(listed[1]).toContainEqual(['system_views', 'guardrails']);
});

it('shows a node whose schema version changes and whose id does not', async () => {
  const node = {
    memberId: undefined,
    rack: 'rack1',
    address: '127.0.0.1',
    cqlPort: 9042,
    peerPort: 7000,
    isUp: true,
  };
  const host = {
    ...node,
    id: '00000000-0000-4000-8000-000000000001',
    tokens: [2, 4].map((line) => tokenAt(new Grid(4), line)),
  };
  const [[first], [second]] = await Promise.all(
    [1, 2].map((version) =>
      select('SELECT schema_version, host_id, rpc_address, tokens FROM system.local', (table) =>
        new EntryEncoder(table).encode([localRow(host, schemaUuid('lake 1', version), 'lake', 1)]),
      ),
    ),
  );
  expect(first[0]).not.toBe(second[0]);
  expect(first.slice(1)).toEqual([host.id, '127.0.0.1', ['-1', '9223372036854775807']]);
});
