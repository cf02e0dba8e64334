import { Injectable } from '@nestjs/common';
import { Cluster, NodeDirectory, type Peer, RingRegistry } from '@varve/cluster';
import { joinAddress, splitAddress } from '@varve/peers';
import { replicatedRanges } from '@varve/ring';
import { type Host, hostsOf, type QueryNode, tokenAt } from '@varve/system';
import { NativeAddress } from '../native/native-address';

/** As in Cassandra. */
const DEFAULT_RACK = 'rack1';

interface Run extends QueryNode {
  /** Undefined for this node. */
  readonly peer: Peer | undefined;
}

export type ClusterHost = Host<Run>;

/** The nodes that drivers can use, from the ring and the directory. */
@Injectable()
export class Topology {
  readonly clusterIdentity: string;

  constructor(
    private readonly cluster: Cluster,
    private readonly nodes: NodeDirectory,
    private readonly ring: RingRegistry,
    private readonly native: NativeAddress,
  ) {
    this.clusterIdentity = `${cluster.name} ${cluster.tag}`;
  }

  /** This node is the first. */
  hosts(): ClusterHost[] {
    const { nodes, native, cluster } = this;
    const self = {
      ...placeOf(nodes.self),
      address: native.host,
      cqlPort: native.port,
      isUp: true,
      peer: undefined,
    };
    return hostsOf<Run>(
      self,
      nodes.peers.flatMap((peer) => this.runOf(peer) ?? []),
      { identity: this.clusterIdentity, grid: cluster.grid, members: this.ring.current.ring?.members ?? [] },
    );
  }

  /** Calls back whenever the hosts may have changed. Returns the function that ends it. */
  listen(listener: () => void): () => void {
    const stoppers = [this.nodes.changed.listen(listener), this.ring.changed.listen(listener)];
    return () => stoppers.forEach((stop) => stop());
  }

  /** By each member's token, the replicas of its range. One without the query role is named by its peer port. */
  rangeOwners(): Map<string, string[]> {
    const { grid } = this.cluster;
    const { members = [], replicationFactor = 1 } = this.ring.current.ring ?? {};
    const hosts = this.hosts();
    const names = members.map(({ id, address }) => {
      const host = hosts.find((candidate) => candidate.id === id);
      const peer = splitAddress(address);
      return `/${host ? joinAddress(host.address, host.cqlPort) : joinAddress(peer.host, peer.port)}`;
    });
    return new Map(
      replicatedRanges(grid.size, members, replicationFactor)
        .filter(({ end, replicas }) => members[replicas[0]].tokens.includes(end))
        .map(({ end, replicas }) => [String(tokenAt(grid, end)), replicas.map((index) => names[index])]),
    );
  }

  private runOf(peer: Peer): Run | undefined {
    const { cqlAddress, httpUrl } = peer.record;
    if (!peer.has('query') || cqlAddress === null) return undefined;
    const { host, port } = splitAddress(cqlAddress);
    return {
      ...placeOf(peer.record),
      address: host,
      cqlPort: port,
      // It says where it serves HTTP once all its ports are open.
      isUp: peer.link.isUp && httpUrl !== '',
      peer,
    };
  }
}

function placeOf({
  memberId,
  rack,
  peerAddress,
}: Peer['record']): Pick<Run, 'memberId' | 'rack' | 'peerPort'> {
  return {
    memberId: memberId ?? undefined,
    rack: rack ?? DEFAULT_RACK,
    peerPort: splitAddress(peerAddress).port,
  };
}
