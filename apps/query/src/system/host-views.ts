import { Injectable } from '@nestjs/common';
import { Cluster, type Peer, SchemaRegistry, TimedOutError, withDeadline } from '@varve/cluster';
import { knownByAddress, localRow, peerRow, type Row, schemaUuid } from '@varve/system';
import { type ClusterHost, Topology } from './topology';

/** Below the shortest time that a driver gives such a query, which is 500 ms in older Java drivers. */
const PATIENCE_MILLIS = 400;

/** The rows from which drivers learn the hosts, and whether they agree on the schema. */
@Injectable()
export class HostViews {
  private readonly startedAtSeconds = Math.floor(Date.now() / 1000);
  private readonly lastVersions = new WeakMap<Peer, number>();

  constructor(
    private readonly cluster: Cluster,
    private readonly schemas: SchemaRegistry,
    private readonly topology: Topology,
  ) {}

  local(): Row[] {
    const schemaId = schemaUuid(this.topology.clusterIdentity, this.schemas.current.version);
    return [localRow(this.topology.hosts()[0], schemaId, this.cluster.name, this.startedAtSeconds)];
  }

  peers(): Promise<Row[]> {
    const [self, ...peers] = this.topology.hosts();
    return this.rowsOf(knownByAddress(self, peers));
  }

  peersWithPorts(): Promise<Row[]> {
    return this.rowsOf(this.topology.hosts().slice(1));
  }

  /** A host that does not answer is shown as agreeing: some drivers wait for every version, and others drop a peer without one. */
  private async rowsOf(hosts: readonly ClusterHost[]): Promise<Row[]> {
    const versions = await Promise.all(hosts.map((host) => this.versionOf(host)));
    return hosts.map((host, index) =>
      peerRow(
        host,
        schemaUuid(this.topology.clusterIdentity, versions[index] ?? this.schemas.current.version),
      ),
    );
  }

  private async versionOf({ peer, isUp }: ClusterHost): Promise<number | undefined> {
    if (!peer || !isUp) return undefined;
    if (this.lastVersions.get(peer) !== this.schemas.current.version) {
      const tooSlow = (): Error => new TimedOutError('It is slow to answer');
      await withDeadline(PATIENCE_MILLIS, tooSlow, (signal) =>
        peer.call('query.schemaVersion', undefined, signal),
      ).then(
        (version) => this.lastVersions.set(peer, version),
        () => this.lastVersions.delete(peer),
      );
    }
    return this.lastVersions.get(peer);
  }
}
