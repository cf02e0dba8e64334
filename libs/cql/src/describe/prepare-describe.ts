import { PARTITIONER, type Schema, SYSTEM_KEYSPACES } from '@varve/schema';
import { ByteWriter, ElementWriter, Slice, type TypeSpec, viewOf } from '@varve/types';
import { invalid } from '../cql-error';
import type { DescribeOptions, PreparedDescribe } from '../prepared';
import { pageOf, type ResultColumn, type ResultRow } from '../results';
import type { Describe } from '../syntax/schema-ast';
import { compareNames, nameText } from './cql-text';
import { SchemaElements } from './schema-elements';

/*
 * A paging state holds for one version of the schema.
 *
 *   ┌────────────────┬─────────────────┐
 *   │ schema version │ rows so far     │
 *   │ u32            │ u32             │
 *   └────────────────┴─────────────────┘
 */
const STATE_BYTES = 8;
const NAME_COLUMNS = ['keyspace_name', 'type', 'name'];
const TEXT: TypeSpec = { name: 'text' };
const RANGE_OWNERSHIP: ResultColumn = {
  name: 'range_ownership',
  type: { name: 'map', key: TEXT, value: { name: 'list', element: TEXT, frozen: true }, frozen: true },
};

export function prepareDescribe(
  { target, withInternals }: Describe,
  keyspace: string | undefined,
): PreparedDescribe {
  if (target.kind === 'cluster') return describeCluster(keyspace);
  const hasStatements = target.kind !== 'keyspaces' && target.kind !== 'names';
  return {
    kind: 'describe',
    columns: textColumns(hasStatements ? [...NAME_COLUMNS, 'create_statement'] : NAME_COLUMNS),
    page(schema, options) {
      const elements = new SchemaElements(schema, keyspace).of(target);
      const start = startOf(options, schema);
      const end = start + options.pageSize;
      const rows = elements.slice(start, end).map((element) => {
        const names = [nameText(element.keyspace), element.type, nameText(element.name)];
        return textRow(hasStatements ? [...names, element.createStatement(withInternals)] : names);
      });
      return pageOf(rows, end < elements.length ? stateOf(schema, end) : undefined);
    },
  };
}

/** The ring is shown only to a session that is in a keyspace which is spread over it. */
function describeCluster(keyspace: string | undefined): PreparedDescribe {
  const showsRing =
    keyspace !== undefined && (SYSTEM_KEYSPACES.get(keyspace) ?? 'replicated') === 'replicated';
  return {
    kind: 'describe',
    columns: [...textColumns(['cluster', 'partitioner', 'snitch']), ...(showsRing ? [RANGE_OWNERSHIP] : [])],
    page(_schema, { clusterName, rangeOwners = new Map() }) {
      const names = textRow([clusterName, PARTITIONER.split('.').at(-1)!, 'SimpleSnitch']);
      return pageOf([showsRing ? [...names, ownershipOf(rangeOwners)] : names]);
    },
  };
}

function ownershipOf(owners: ReadonlyMap<string, readonly string[]>): Uint8Array {
  const out = new ByteWriter();
  const map = new ElementWriter().beginCollection(out);
  for (const token of [...owners.keys()].sort(compareNames)) {
    const replicas = new ByteWriter(64);
    const list = new ElementWriter().beginCollection(replicas);
    for (const address of owners.get(token)!) list.add(Slice.of(Buffer.from(address)));
    list.endListOrSet();
    map.add(Slice.of(Buffer.from(token)));
    map.add(Slice.of(replicas.subarray()));
  }
  map.endMap();
  return out.subarray();
}

function stateOf({ version }: Schema, rowCount: number): Uint8Array {
  const state = new Uint8Array(STATE_BYTES);
  viewOf(state).setUint32(0, version);
  viewOf(state).setUint32(4, rowCount);
  return state;
}

function startOf({ pagingState }: DescribeOptions, { version }: Schema): number {
  if (!pagingState) return 0;
  if (pagingState.length !== STATE_BYTES) throw invalid('Invalid paging state.');
  if (viewOf(pagingState).getUint32(0) === version) return viewOf(pagingState).getUint32(4);
  throw invalid(
    'The schema has changed since the previous page of the DESCRIBE statement result. Please retry the DESCRIBE statement.',
  );
}

function textColumns(names: readonly string[]): ResultColumn[] {
  return names.map((name) => ({ name, type: TEXT }));
}

function textRow(values: readonly string[]): ResultRow {
  return values.map((value) => Buffer.from(value));
}
