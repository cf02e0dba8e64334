import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { KafkaBroker, kafkaMissing } from '../../infra/kafka/broker';
import { loopbackAddressesMissing, nodeAddress, type PortBlock, reservePorts } from '../../infra/ports';
import { postgresMissing, PostgresServer } from '../../infra/postgres';
import { eventually } from './eventually';
import { type Settings, TestNode } from './test-node';

/** So that flushes, compactions and the trimming of the log happen within a test, and a dead node's sources move on. */
const BUSY: Settings = {
  'cluster.log_partitions': 16,
  'cluster.max_absence': '6s',
  'kafka.session_timeout': '3s',
  'storage.checkpoint_interval': '3s',
  'storage.memtable_size': '4MiB',
  'storage.shards': 1,
};
const TAIL_LINES = 25;

export function clusterMissing(): string | undefined {
  return kafkaMissing() ?? postgresMissing() ?? loopbackAddressesMissing();
}

/** A node with an address of its own. It has the ports that all others have, in every run. */
export class ClusterNode extends TestNode {
  constructor(
    readonly host: string,
    settings: Settings,
  ) {
    super({ host, ...settings });
    this.url = `http://${host}:${settings['http.port']}`;
  }

  override get cqlPort(): number {
    return Number(this.settings['cql.port']);
  }

  get peerAddress(): string {
    return `${this.host}:${this.settings['peer.port']}`;
  }
}

/** Nodes with all roles, on a Kafka and a PostgreSQL of their own. */
export class TestCluster {
  /** Those that should be members, oldest first. */
  readonly nodes: ClusterNode[] = [];
  /** Every node may keep backups here. */
  folder!: string;
  broker!: KafkaBroker;
  postgres!: PostgresServer;
  /** What all nodes share. */
  settings!: Settings;
  private ports?: PortBlock;
  private readonly made = new Set<ClusterNode>();
  private addressCount = 0;

  constructor(private readonly overrides: Settings = {}) {}

  async start(size = 3) {
    this.folder = mkdtempSync(join(tmpdir(), 'varve-cluster-'));
    this.ports = await reservePorts();
    const [http, cql, peer, port, controllerPort, catalog] = this.ports.ports;
    await Promise.all([
      KafkaBroker.start({ port, controllerPort, heapMiB: 384 }).then((started) => (this.broker = started)),
      PostgresServer.start(catalog).then((started) => (this.postgres = started)),
    ]);
    this.settings = {
      'http.port': http,
      'cql.port': cql,
      'peer.port': peer,
      'kafka.brokers': this.broker.address,
      'catalog.url': await this.postgres.createDatabase(),
      'cluster.secret': 'known to every node',
      'backup.allowed_roots': this.folder,
      ...BUSY,
      ...this.overrides,
    };
    this.nodes.push(...Array.from({ length: size }, () => this.newNode()));
    // Together, so that they race to found the cluster and to join it.
    await Promise.all(this.nodes.map((node) => node.start()));
    await this.serving();
  }

  /** Not started, and not among `nodes`. It has an empty folder, and a new address unless `host` is set. */
  newNode(settings: Settings = {}): ClusterNode {
    const host = String(settings.host ?? nodeAddress(++this.addressCount));
    const node = new ClusterNode(host, { ...this.settings, ...settings });
    this.made.add(node);
    return node;
  }

  /** Resolves once a new node has joined. */
  async add(settings?: Settings): Promise<ClusterNode> {
    const node = this.newNode(settings);
    this.nodes.push(node);
    await node.start();
    await this.serving();
    return node;
  }

  /** Decommissions a running node, and stops it. */
  async remove(node: ClusterNode) {
    await node.operate('decommission');
    await node.stop();
    await this.discard(node);
    await this.serving();
  }

  /** Kills a node and removes its folder, without a word to the others. */
  async discard(node: ClusterNode) {
    if (this.nodes.includes(node)) this.nodes.splice(this.nodes.indexOf(node), 1);
    this.made.delete(node);
    await node.dispose();
  }

  /** As a node sees them. */
  async members(asked = this.nodes[0]) {
    return (await asked.ok('GET', '/topology')).ring.members;
  }

  async memberId(node: ClusterNode, asked = node): Promise<string> {
    return (await this.members(asked)).find(({ address }) => address.endsWith(node.peerAddress)).id;
  }

  /** Resolves once each of `nodes` is ready, and sees as many members as there are nodes, which all serve. */
  async serving(patienceMillis = 120_000) {
    const expected = this.nodes.map(() => ({ state: 'normal', status: 'up', isServing: true }));
    for (const node of this.nodes) {
      await eventually(async () => {
        expect(await this.members(node)).toMatchObject(expected);
        await node.ok('GET', '/health/ready');
      }, patienceMillis).catch((error) => {
        throw new Error(`As ${node.host} sees it: ${error.message}\n${this.logTails()}`);
      });
    }
  }

  /** Kills the broker, and starts it again after `meanwhile`. */
  async restartBroker(meanwhile?: () => Promise<unknown>) {
    await this.broker.stop('SIGKILL');
    try {
      await meanwhile?.();
    } finally {
      await this.broker.restart();
    }
  }

  /** Crashes PostgreSQL, and starts it again after `meanwhile`. */
  async restartCatalog(meanwhile?: () => Promise<unknown>) {
    await this.postgres.crash();
    try {
      await meanwhile?.();
    } finally {
      await this.postgres.restart();
    }
  }

  createKeyspace(name: string) {
    return this.nodes[0].cql(
      `CREATE KEYSPACE ${name} WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 3}`,
    );
  }

  /** The last lines that each node has logged, for the message of a failure. */
  logTails(): string {
    return [...this.made]
      .map((node) => [`--- ${node.host}`, ...node.log.trimEnd().split('\n').slice(-TAIL_LINES)].join('\n'))
      .join('\n');
  }

  async dispose() {
    await Promise.all([...this.made].map((node) => node.dispose()));
    await Promise.all([this.broker?.dispose(), this.postgres?.stop()]);
    this.ports?.release();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
