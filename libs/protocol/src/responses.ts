import { ByteWriter } from '@varve/types';
import { Opcode } from './codes';
import type { ColumnSpecs } from './column-specs';
import { COMPRESSIONS } from './compression';
import { type Failure, writeFailure } from './failures';
import { writeBytes, writeInet, writeShortBytes, writeString, writeStringList } from './notations';

const enum ResultKind {
  Void = 1,
  Rows = 2,
  Keyspace = 3,
  Prepared = 4,
  SchemaChange = 5,
}

const enum MetadataFlag {
  SharedTable = 0x01,
  MorePages = 0x02,
  NoMetadata = 0x04,
}

const SUPPORTED = Object.entries({
  CQL_VERSION: ['3.4.7'],
  COMPRESSION: [...COMPRESSIONS.keys()],
  PROTOCOL_VERSIONS: ['4/v4'],
});

/** Drivers choose how to log in by this name, and some accept no other. */
const AUTHENTICATOR = 'org.apache.cassandra.auth.PasswordAuthenticator';
const NULL_LENGTH = -1;

export interface SchemaChange {
  readonly change: 'CREATED' | 'UPDATED' | 'DROPPED';
  readonly target: 'KEYSPACE' | 'TABLE' | 'TYPE';
  readonly keyspace: string;
  /** Of the table or type. */
  readonly name?: string;
}

export interface HostChange {
  readonly change: 'NEW_NODE' | 'MOVED_NODE' | 'REMOVED_NODE' | 'UP' | 'DOWN';
  /** An IP address. */
  readonly address: string;
  readonly port: number;
}

export type EventResponse =
  | { readonly kind: 'event'; readonly event: SchemaChange }
  | { readonly kind: 'host-event'; readonly event: HostChange };

interface Rows {
  readonly kind: 'rows';
  readonly columns: ColumnSpecs;
  /** The client has the columns' descriptions, from when it prepared the statement. */
  readonly skipsMetadata: boolean;
  readonly page: {
    readonly rowCount: number;
    /** Each value after its length. */
    readonly cells: Uint8Array;
    readonly pagingState: Uint8Array | undefined;
  };
}

export type Response = { readonly warnings?: readonly string[] } & (
  | Rows
  | { readonly kind: 'void' | 'ready' | 'supported' | 'authenticate' | 'auth-success' }
  | { readonly kind: 'keyspace'; readonly keyspace: string }
  | { readonly kind: 'prepared'; readonly id: Uint8Array; readonly metadata: Uint8Array }
  | { readonly kind: 'schema'; readonly event: SchemaChange }
  | EventResponse
  | { readonly kind: 'error'; readonly failure: Failure }
);

/** What a client must have registered for. */
export function eventTypeOf({ kind, event }: EventResponse): string {
  if (kind === 'event') return 'SCHEMA_CHANGE';
  return event.change === 'UP' || event.change === 'DOWN' ? 'STATUS_CHANGE' : 'TOPOLOGY_CHANGE';
}

export function writeResponse(out: ByteWriter, response: Response): Opcode {
  switch (response.kind) {
    case 'rows':
      out.uint32(ResultKind.Rows);
      writeRows(out, response);
      return Opcode.Result;
    case 'void':
      out.uint32(ResultKind.Void);
      return Opcode.Result;
    case 'keyspace':
      out.uint32(ResultKind.Keyspace);
      writeString(out, response.keyspace);
      return Opcode.Result;
    case 'prepared':
      out.uint32(ResultKind.Prepared);
      writeShortBytes(out, response.id);
      out.raw(response.metadata);
      return Opcode.Result;
    case 'schema':
      out.uint32(ResultKind.SchemaChange);
      writeSchemaChange(out, response.event);
      return Opcode.Result;
    case 'event':
      writeString(out, eventTypeOf(response));
      writeSchemaChange(out, response.event);
      return Opcode.Event;
    case 'host-event':
      writeString(out, eventTypeOf(response));
      writeString(out, response.event.change);
      writeInet(out, response.event.address, response.event.port);
      return Opcode.Event;
    case 'error':
      writeFailure(out, response.failure);
      return Opcode.Error;
    case 'ready':
      return Opcode.Ready;
    case 'authenticate':
      writeString(out, AUTHENTICATOR);
      return Opcode.Authenticate;
    case 'auth-success':
      out.uint32(NULL_LENGTH);
      return Opcode.AuthSuccess;
    case 'supported':
      out.uint16(SUPPORTED.length);
      for (const [option, choices] of SUPPORTED) {
        writeString(out, option);
        writeStringList(out, choices);
      }
      return Opcode.Supported;
  }
}

/** What a client is told of a statement that it prepares. One that returns no rows has no `columns`. */
export function preparedMetadata(
  markers: ColumnSpecs,
  partitionKeyIndexes: readonly number[],
  columns: ColumnSpecs | undefined,
): Uint8Array {
  const out = new ByteWriter();
  out.uint32(tableFlag(markers));
  out.uint32(markers.count);
  out.uint32(partitionKeyIndexes.length);
  for (const index of partitionKeyIndexes) out.uint16(index);
  out.raw(markers.bytes);
  out.uint32(columns ? tableFlag(columns) : MetadataFlag.NoMetadata);
  out.uint32(columns?.count ?? 0);
  if (columns) out.raw(columns.bytes);
  return out.copy();
}

function writeRows(out: ByteWriter, { columns, skipsMetadata, page }: Rows): void {
  const { pagingState } = page;
  const flags = skipsMetadata ? MetadataFlag.NoMetadata : tableFlag(columns);
  out.uint32(pagingState ? flags | MetadataFlag.MorePages : flags);
  out.uint32(columns.count);
  if (pagingState) writeBytes(out, pagingState);
  if (!skipsMetadata) out.raw(columns.bytes);
  out.uint32(page.rowCount);
  out.raw(page.cells);
}

function tableFlag({ shareTable }: ColumnSpecs): number {
  return shareTable ? MetadataFlag.SharedTable : 0;
}

function writeSchemaChange(out: ByteWriter, { change, target, keyspace, name = '' }: SchemaChange): void {
  writeString(out, change);
  writeString(out, target);
  writeString(out, keyspace);
  if (target !== 'KEYSPACE') writeString(out, name);
}
