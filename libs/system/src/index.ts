export { authRows } from './auth-rows';
export { EntryEncoder, type Row } from './entry-encoder';
export { EntrySource } from './entry-source';
export { knownByAddress, localRow, peerRow, schemaUuid } from './host-rows';
export { type Host, hostsOf, type QueryNode, tokenAt } from './hosts';
export { schemaEntries } from './schema-entries';
export { withSystemKeyspaces } from './system-schema';
export { wireOf } from './wire-values';
