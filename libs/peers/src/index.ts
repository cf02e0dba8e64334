export { isLoopback, joinAddress, splitAddress, TLS_PREFIX } from './address';
export * from './errors';
export { PeerLink, type PeerLinkOptions } from './peer-link';
export { PeerServer } from './peer-server';
export { type Handler, Switchboard } from './switchboard';
