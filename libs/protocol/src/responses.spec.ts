import { ByteWriter, type TypeSpec } from '@varve/types';
import { ColumnSpecs } from './column-specs';
import type { Failure } from './failures';
import { preparedMetadata, type Response, writeResponse } from './responses';
import { byte, int, join, short, shortBytes, string, stringList, value } from './testing/client-bytes';

const MARSHAL = 'org.apache.cassandra.db.marshal';
const INT: TypeSpec = { name: 'int' };

function written(response: Response) {
  const out = new ByteWriter();
  return { opcode: writeResponse(out, response), body: Buffer.from(out.subarray()) };
}

const column = (name: string, type: TypeSpec = INT, table = 't') => ({ keyspace: 'ks', table, name, type });
const strings = (...texts: string[]) => texts.map(string);

describe('a result', () => {
  const columns = new ColumnSpecs([column('a'), column('b')]);
  const described = [strings('ks', 't', 'a'), short(9), string('b'), short(9)];
  const cells = join(value(int(1)), value(null));

  it('names the table once, ahead of its columns and rows', () => {
    const page = { rowCount: 1, cells, pagingState: undefined };
    expect(written({ kind: 'rows', columns, skipsMetadata: false, page })).toEqual({
      opcode: 8,
      body: join([2, 1, 2].map(int), described, int(1), cells),
    });
  });

  it('keeps its paging state when it skips the metadata', () => {
    const page = { rowCount: 1, cells, pagingState: Buffer.of(5) };
    expect(written({ kind: 'rows', columns, skipsMetadata: true, page }).body).toEqual(
      join([2, 6, 2].map(int), value(byte(5)), int(1), cells),
    );
  });

  it('of PREPARE has the markers, those of the partition key, and the columns', () => {
    const metadata = preparedMetadata(columns, [1, 0], columns);
    expect(written({ kind: 'prepared', id: Buffer.of(7), metadata }).body).toEqual(
      join(
        int(4),
        shortBytes(byte(7)),
        [1, 2, 2].map(int),
        [1, 0].map(short),
        described,
        [1, 2].map(int),
        described,
      ),
    );
  });

  it('of PREPARE names a table for each marker of a batch over several', () => {
    const markers = new ColumnSpecs([column('a'), column('a', INT, 'u')]);
    const each = ['t', 'u'].map((table) => [strings('ks', table, 'a'), short(9)]);
    expect(Buffer.from(preparedMetadata(markers, [], undefined))).toEqual(
      join([0, 2, 0].map(int), each, [4, 0].map(int)),
    );
  });

  it('tells of a schema change as an event does', () => {
    expect(
      written({ kind: 'schema', event: { change: 'CREATED', target: 'KEYSPACE', keyspace: 'ks' } }),
    ).toEqual({
      opcode: 8,
      body: join(int(5), strings('CREATED', 'KEYSPACE', 'ks')),
    });
    const event = { change: 'DROPPED', target: 'TYPE', keyspace: 'ks', name: 'u' } as const;
    expect(written({ kind: 'event', event })).toEqual({
      opcode: 12,
      body: join(strings('SCHEMA_CHANGE', 'DROPPED', 'TYPE', 'ks', 'u')),
    });
  });

  it.each([
    ['TOPOLOGY_CHANGE', 'NEW_NODE', '192.0.2.7', 'c0000207'],
    ['STATUS_CHANGE', 'DOWN', '2001:db8::7', '20010db8000000000000000000000007'],
  ] as const)('tells of a %s with the address and the port', (type, change, address, hex) => {
    expect(written({ kind: 'host-event', event: { change, address, port: 9042 } })).toEqual({
      opcode: 12,
      body: join(strings(type, change), byte(hex.length / 2), Buffer.from(hex, 'hex'), int(9042)),
    });
  });
});

describe("a column's type", () => {
  const udt = {
    name: 'udt',
    keyspace: 'ks',
    typeName: 'u',
    fields: [{ name: 'f', type: INT }],
    frozen: true,
  };

  it.each([
    ['tuple', { name: 'tuple', elements: [INT, { name: 'text' }] }, [0x31, 2, 9, 13].map(short)],
    ['user type', udt, [short(0x30), strings('ks', 'u'), short(1), string('f'), short(9)]],
    ['duration', { name: 'duration' }, [short(0), string(`${MARSHAL}.DurationType`)]],
    [
      'vector',
      { name: 'vector', element: udt, dimension: 3 },
      [
        short(0),
        string(
          `${MARSHAL}.VectorType(${MARSHAL}.FrozenType(${MARSHAL}.UserType(ks,75,66:${MARSHAL}.Int32Type)) , 3)`,
        ),
      ],
    ],
  ])('may be a %s', (_, type, expected) => {
    const { bytes } = new ColumnSpecs([column('c', type as TypeSpec)]);
    expect(Buffer.from(bytes)).toEqual(join(strings('ks', 't', 'c'), expected));
  });
});

describe('an error', () => {
  const replicas = { consistency: 'THREE', required: 3, present: 1 };
  const answers = [short(3), int(1), int(3)];

  it.each([
    [{ code: 'invalid' }, 0x2200, []],
    [{ code: 'unavailable', replicas }, 0x1000, [short(3), int(3), int(1)]],
    [{ code: 'write_timeout', replicas, writeType: 'BATCH' }, 0x1100, [answers, string('BATCH')]],
    [{ code: 'read_timeout', replicas }, 0x1200, [answers, byte(0)]],
    [{ code: 'read_failure', replicas }, 0x1300, [answers, int(2), byte(0)]],
    [{ code: 'write_failure', replicas, writeType: 'SIMPLE' }, 0x1500, [answers, int(2), string('SIMPLE')]],
    [
      { code: 'function_failure', keyspace: 'system', name: 'f', argumentTypes: ['int'] },
      0x1400,
      [strings('system', 'f'), stringList('int')],
    ],
    [{ code: 'already_exists', keyspace: 'ks', table: '' }, 0x2400, strings('ks', '')],
    [{ code: 'unprepared', id: Buffer.of(1, 2) }, 0x2500, [shortBytes(Buffer.of(1, 2))]],
  ])('has the fields of its code: %j', (details, code, fields) => {
    expect(written({ kind: 'error', failure: { ...details, message: 'why' } as Failure })).toEqual({
      opcode: 0,
      body: join(int(code), string('why'), fields),
    });
  });

  it('has a long message cut between characters', () => {
    const { body } = written({ kind: 'error', failure: { code: 'invalid', message: 'é'.repeat(40_000) } });
    expect(body.equals(join(int(0x2200), string('é'.repeat(32_767))))).toBe(true);
  });
});
