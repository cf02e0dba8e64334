import type { ReplicaCounts } from '@varve/cluster';
import { AlreadyExistsError, CqlError, type CqlErrorKind } from '@varve/cql';
import { FunctionFailure } from '@varve/functions';
import type { ConsistencyLevel, Failure, PlainErrorName, Replicas, WriteType } from '@varve/protocol';
import { type Slice, typeOf } from '@varve/types';

/** What a request was doing, which some errors must say. */
export interface Attempt {
  readonly consistency: ConsistencyLevel;
  /** Undefined if it changes nothing. */
  readonly writeType: WriteType | undefined;
}

const BY_CQL_KIND: Readonly<Record<CqlErrorKind, PlainErrorName>> = {
  syntax: 'syntax_error',
  invalid: 'invalid',
  configuration: 'config_error',
  'already-exists': 'config_error',
  unauthorized: 'unauthorized',
  protocol: 'protocol_error',
};

/** By name, because that is all that an error keeps of its class when it comes from another thread. */
const BY_NAME = new Map<string, PlainErrorName | 'unavailable' | 'interrupted' | 'timeout'>([
  ['ProtocolError', 'protocol_error'],
  ['InvalidRequestError', 'invalid'],
  ['GuardrailViolationError', 'invalid'],
  ['InvalidGuardrailError', 'invalid'],
  ['InvalidRoleChangeError', 'invalid'],
  ['UnauthorizedError', 'unauthorized'],
  ['UnauthenticatedError', 'unauthorized'],
  ['InvalidValueError', 'invalid'],
  ['InvalidRecordError', 'invalid'],
  ['InvalidSourceError', 'invalid'],
  ['LogRefusalError', 'invalid'],
  ['NotFoundError', 'invalid'],
  ['ConflictError', 'invalid'],
  ['CatalogConflictError', 'invalid'],
  ['UnavailableError', 'unavailable'],
  ['TableReplacedError', 'unavailable'],
  ['LogUnavailableError', 'interrupted'],
  ['CatalogError', 'interrupted'],
  ['ShardClosedError', 'interrupted'],
  ['TimedOutError', 'timeout'],
]);

/**
 * The one place where errors become the protocol's codes. Drivers repeat what is `unavailable` or a `server_error`,
 * so a write gets those only if it has certainly not been logged: a repeat could double a counter.
 */
export function failureOf(error: Error, attempt?: Attempt): Failure {
  const { message } = error;
  if (error instanceof AlreadyExistsError)
    return { code: 'already_exists', message, keyspace: error.keyspace, table: error.table ?? '' };
  if (error instanceof CqlError) return { code: BY_CQL_KIND[error.kind], message };
  if (error instanceof FunctionFailure) {
    const { name, parameters } = error.signature;
    const argumentTypes = parameters.map((spec) => typeOf(spec).name);
    return { code: 'function_failure', message, keyspace: 'system', name, argumentTypes };
  }

  const kind = BY_NAME.get(error.name);
  const writeType = attempt?.writeType;
  const replicas = replicasFor(error, attempt?.consistency ?? 'ONE');
  switch (kind) {
    case 'unavailable':
      return { code: kind, message, replicas };
    case 'interrupted':
      return writeType
        ? { code: 'write_timeout', message, replicas, writeType }
        : { code: 'unavailable', message, replicas };
    case 'timeout':
      return writeType
        ? { code: 'write_timeout', message, replicas, writeType }
        : { code: 'read_timeout', message, replicas };
    case undefined:
      if (!attempt) return { code: 'server_error', message };
      return writeType
        ? { code: 'write_failure', message, replicas, writeType }
        : { code: 'read_failure', message, replicas };
    default:
      return { code: kind, message };
  }
}

/** Whether it is the node's fault rather than the client's or the moment's, and so belongs in the log. */
export function isFault({ code }: Failure): boolean {
  return code === 'server_error' || code === 'read_failure' || code === 'write_failure';
}

export function unprepared(id: Slice): Failure {
  const message = `Prepared query with ID ${Buffer.from(id.subarray()).toString('hex')} not found`;
  return { code: 'unprepared', message, id: id.copy() };
}

/** An error that is not about replicas, such as an outage of the log, counts as the want of one. */
function replicasFor(
  { counts }: Error & { readonly counts?: ReplicaCounts },
  consistency: ConsistencyLevel,
): Replicas {
  return { consistency, required: 1, present: 0, ...counts };
}
