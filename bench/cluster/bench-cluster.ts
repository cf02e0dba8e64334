import { setTimeout as sleep } from 'node:timers/promises';
import { Client, type DseClientOptions } from 'cassandra-driver';
import { KafkaBroker } from '../../infra/kafka/broker';
import { nodeAddress, reservePorts } from '../../infra/ports';
import { PostgresServer } from '../../infra/postgres';
import { temporaryFolder } from '../data-folder';
import type { Teardown } from '../teardown';
import { VarveProcess } from '../varve-process';

export const KEYSPACE = 'bench';

const POLL_MILLIS = 100;
const SETTLE_MILLIS = 300_000;

/** What the clusters of a run share. Their nodes differ in their addresses. */
export interface Servers {
  readonly broker: KafkaBroker;
  readonly postgres: PostgresServer;
  readonly ports: { readonly http: number; readonly cql: number; readonly peer: number };
  nextHost(): string;
}

export interface ClusterNode {
  readonly host: string;
  readonly dataFolder: string;
  /** The latest run. */
  varve: VarveProcess;
}

export async function startServers(teardown: Teardown): Promise<Servers> {
  console.error('Starting Kafka and PostgreSQL…');
  const [http, cql, peer, port, controllerPort, catalogPort] = (await reservePorts()).ports;
  const postgres = await PostgresServer.start(catalogPort);
  teardown.add(() => postgres.stop());
  const starting = KafkaBroker.start({ port, controllerPort });
  // One that fails to start cleans up after itself.
  teardown.add(async () => (await starting.catch(() => undefined))?.dispose());
  let hostCount = 0;
  return {
    broker: await starting,
    postgres,
    ports: { http, cql, peer },
    nextHost: () => nodeAddress(++hostCount),
  };
}

/** Nodes with all roles and default settings. */
export class BenchCluster {
  readonly nodes: ClusterNode[] = [];

  private constructor(
    readonly servers: Servers,
    private readonly flags: readonly string[],
    private readonly teardown: Teardown,
  ) {}

  static async start(size: number, servers: Servers, teardown: Teardown): Promise<BenchCluster> {
    console.error(`Starting a cluster of ${size}…`);
    const flags = [
      ...['--kafka', servers.broker.address, '--catalog', await servers.postgres.createDatabase()],
      ...['--cluster', `of-${size}`, '--set', 'cluster.secret=known to every node'],
      ...['--cql-port', String(servers.ports.cql), '--peer-port', String(servers.ports.peer)],
    ];
    const cluster = new BenchCluster(servers, flags, teardown);
    while (cluster.nodes.length < size) await cluster.add();
    const replication = `{'class': 'NetworkTopologyStrategy', 'datacenter1': ${size}}`;
    await cluster.nodes[0].varve.call('POST', '/cql', {
      query: `CREATE KEYSPACE ${KEYSPACE} WITH replication = ${replication}`,
    });
    return cluster;
  }

  /** Resolves once the new node serves. */
  async add(): Promise<ClusterNode> {
    const [host, dataFolder] = [this.servers.nextHost(), await temporaryFolder(this.teardown)];
    const node = { host, dataFolder, varve: this.launch(host, dataFolder) };
    this.nodes.push(node);
    await this.serving();
    return node;
  }

  relaunch(node: ClusterNode): void {
    node.varve = this.launch(node.host, node.dataFolder);
  }

  /** Resolves once every node is ready, and sees all serve. */
  async serving(): Promise<void> {
    type Topology = { ring: { members: { state: string; isServing: boolean }[] } };
    const deadline = performance.now() + SETTLE_MILLIS;
    for (const { host, varve } of this.nodes) {
      for (; ; await sleep(POLL_MILLIS)) {
        let problem: string;
        try {
          await varve.text('/health/ready');
          const { members } = (await varve.call<Topology>('GET', '/topology')).ring;
          if (
            members.filter(({ state, isServing }) => state === 'normal' && isServing).length ===
            this.nodes.length
          )
            break;
          problem = `it sees ${JSON.stringify(members)}`;
        } catch (error) {
          problem = (error as Error).message;
        }
        if (!varve.isRunning || performance.now() > deadline)
          throw new Error(`${host} does not serve: ${problem}`);
      }
    }
  }

  async connect(options: DseClientOptions = {}): Promise<Client> {
    const client = new Client({
      contactPoints: this.nodes.map(({ host }) => host),
      protocolOptions: { port: this.servers.ports.cql, maxVersion: 4 },
      localDataCenter: 'datacenter1',
      ...options,
    });
    this.teardown.add(() => client.shutdown());
    await client.connect();
    return client;
  }

  private launch(host: string, dataFolder: string): VarveProcess {
    const varve = new VarveProcess({
      host,
      httpPort: this.servers.ports.http,
      flags: [...this.flags, '--data', dataFolder],
    });
    this.teardown.add(() => varve.kill());
    return varve;
  }
}
