export { type ConsistencyLevel, EVENT_STREAM, REQUEST_NAMES } from './codes';
export { type ColumnSpec, ColumnSpecs } from './column-specs';
export type { Compression } from './compression';
export {
  ERROR_CODES,
  type ErrorName,
  type Failure,
  type PlainErrorName,
  type Replicas,
  type WriteType,
} from './failures';
export { Found, FrameReader, versionRefusal, writeFrame } from './frames';
export { plainCredentialsOf } from './plain-credentials';
export { ProtocolError } from './protocol-error';
export { type BatchRequest, type Parameters, readRequest, type Request } from './requests';
export {
  type EventResponse,
  eventTypeOf,
  type HostChange,
  preparedMetadata,
  type Response,
} from './responses';
export type { WireValues } from './wire-values';
