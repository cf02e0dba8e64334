import { DATA_CENTRE, nameUuid, PARTITIONER } from '@varve/schema';
import type { Row } from './entry-encoder';
import type { Host } from './hosts';

/** Drivers choose their queries of the schema by this. */
const RELEASE_VERSION = '5.0.9';
const CQL_VERSION = '3.4.7';
const PROTOCOL_VERSION = '4';

export function schemaUuid(clusterIdentity: string, version: number): string {
  return nameUuid(`schema ${clusterIdentity} ${version}`);
}

export function localRow(host: Host, schemaId: string, clusterName: string, startedAtSeconds: number): Row {
  return {
    ...sharedColumns(host, schemaId),
    key: 'local',
    bootstrapped: 'COMPLETED',
    broadcast_address: host.address,
    broadcast_port: host.peerPort,
    cluster_name: clusterName,
    cql_version: CQL_VERSION,
    gossip_generation: startedAtSeconds,
    listen_address: host.address,
    listen_port: host.peerPort,
    native_protocol_version: PROTOCOL_VERSION,
    partitioner: PARTITIONER,
    rpc_port: host.cqlPort,
  };
}

/** For `peers` and `peers_v2`, which each take the columns that they have. */
export function peerRow(host: Host, schemaId: string): Row {
  return {
    ...sharedColumns(host, schemaId),
    peer: host.address,
    peer_port: host.peerPort,
    native_address: host.address,
    native_port: host.cqlPort,
  };
}

/**
 * The peers that `system.peers` can name. It has no ports, so a driver would take a peer at this node's address for
 * this node, and of several at another address it can reach only the one with the usual port.
 */
export function knownByAddress<Peer extends Host>(self: Host, peers: readonly Peer[]): Peer[] {
  const byAddress = new Map<string, Peer>();
  for (const peer of peers)
    if (peer.cqlPort === self.cqlPort || !byAddress.has(peer.address)) byAddress.set(peer.address, peer);
  byAddress.delete(self.address);
  return [...byAddress.values()];
}

function sharedColumns({ id, rack, address, tokens }: Host, schemaId: string): Row {
  return {
    data_center: DATA_CENTRE,
    host_id: id,
    rack,
    release_version: RELEASE_VERSION,
    rpc_address: address,
    schema_version: schemaId,
    tokens: tokens.map(String),
  };
}
