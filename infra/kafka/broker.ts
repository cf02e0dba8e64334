import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { JavaProcess, QUICK_START } from '../java/java-process';
import { freePort, LOOPBACK } from '../ports';
import { kafkaClassPath, kafkaMissing } from './artifacts';

export { kafkaClassPath, kafkaMissing };

const STOP_MILLIS = 30_000;

export interface Listener {
  readonly protocol: 'SSL' | 'SASL_PLAINTEXT' | 'SASL_SSL';
  readonly port: number;
}

export interface KafkaBrokerOptions {
  /** Default: a free one. */
  readonly port?: number;
  /** Default: a free one. */
  readonly controllerPort?: number;
  /** Kept by `dispose`. Default: a temporary folder, which is not. */
  readonly dataFolder?: string;
  /** Broker settings, over the defaults. */
  readonly properties?: Readonly<Record<string, string | number | boolean>>;
  /** Beside the plaintext one, by name. */
  readonly listeners?: Readonly<Record<string, Listener>>;
  /** For `kafka-storage format`, such as `--add-scram`. */
  readonly formatArguments?: readonly string[];
  readonly heapMiB?: number;
  /** Makes this a further broker in the cluster of `first`, which stays the only controller. */
  readonly joining?: { readonly first: KafkaBroker; readonly nodeId: number };
}

/** A real Apache Kafka in KRaft mode on loopback. */
export class KafkaBroker {
  readonly address: string;
  /** Holds the partitions, a folder each. */
  readonly topicsFolder: string;
  readonly logFile: string;
  private readonly propertiesFile: string;
  private java!: JavaProcess;

  private constructor(
    private readonly options: KafkaBrokerOptions,
    private readonly classPath: string,
    readonly dataFolder: string,
    private readonly port: number,
    private readonly controllerPort: number,
  ) {
    this.address = `${LOOPBACK}:${port}`;
    this.topicsFolder = join(dataFolder, 'topics');
    this.logFile = join(dataFolder, 'broker.log');
    this.propertiesFile = join(dataFolder, 'server.properties');
  }

  /** Resolves once the broker takes requests. */
  static async start(options: KafkaBrokerOptions = {}): Promise<KafkaBroker> {
    const missing = kafkaMissing();
    if (missing !== undefined) throw new Error(missing);
    const classPath = await kafkaClassPath();
    const port = await freePort(options.port);
    let controllerPort = options.joining?.first.controllerPort ?? options.controllerPort ?? port;
    while (controllerPort === port) controllerPort = await freePort();
    const folder = resolve(options.dataFolder ?? (await mkdtemp(join(tmpdir(), 'varve-kafka-'))));
    const broker = new KafkaBroker(options, classPath, folder, port, controllerPort);
    try {
      await broker.prepareFolder();
      await broker.launch();
    } catch (error) {
      await broker.removeTemporaryFolder();
      throw error;
    }
    return broker;
  }

  get pid(): number {
    return this.java.pid;
  }

  /** Resolves when the current run ends, for whatever reason, with its exit code or signal. */
  get exited(): Promise<number | string> {
    return this.java.exited;
  }

  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    return this.java.stop(signal, STOP_MILLIS);
  }

  /** Stops it if it is running, and starts it on the same port and data. */
  async restart(): Promise<void> {
    await this.stop();
    await this.launch();
  }

  async dispose(): Promise<void> {
    await this.stop(this.options.dataFolder === undefined ? 'SIGKILL' : 'SIGTERM');
    await this.removeTemporaryFolder();
  }

  private async removeTemporaryFolder(): Promise<void> {
    if (this.options.dataFolder === undefined) await rm(this.dataFolder, { recursive: true, force: true });
  }

  private async prepareFolder(): Promise<void> {
    await mkdir(this.dataFolder, { recursive: true });
    const lines = Object.entries(this.properties()).map(([key, value]) => `${key}=${escaped(value)}\n`);
    await writeFile(this.propertiesFile, lines.join(''));
    if (existsSync(this.identityFile)) return;
    const { joining, formatArguments = [] } = this.options;
    if (joining) return this.copyIdentity(joining.first, joining.nodeId);
    const format = [
      'format',
      `--cluster-id=${randomBytes(16).toString('base64url')}`,
      '--config',
      this.propertiesFile,
    ];
    const tool = this.run('kafka.tools.StorageTool', [...format, ...formatArguments]);
    if ((await tool.exited) !== 0) throw tool.failure(`Kafka could not format ${this.topicsFolder}`);
  }

  /** A broker that is no controller needs only this file, which spares it the JVM that formats a folder. */
  private async copyIdentity(first: KafkaBroker, nodeId: number): Promise<void> {
    const clusterLine = /^cluster\.id=.+$/m.exec(await readFile(first.identityFile, 'utf8'))?.[0];
    await mkdir(this.topicsFolder, { recursive: true });
    await writeFile(this.identityFile, `version=1\n${clusterLine}\nnode.id=${nodeId}\n`);
  }

  private get identityFile(): string {
    return join(this.topicsFolder, 'meta.properties');
  }

  private properties(): Record<string, string | number | boolean> {
    const { joining, properties } = this.options;
    const further = Object.entries(this.options.listeners ?? {});
    const listenersAt = (host: string): string =>
      [
        `PLAINTEXT://${this.address}`,
        ...further.map(([name, { port }]) => `${name}://${host}:${port}`),
      ].join();
    const protocols = further.map(([name, { protocol }]) => `${name}:${protocol}`);
    const controller = `${LOOPBACK}:${this.controllerPort}`;
    return {
      'process.roles': joining ? 'broker' : 'broker,controller',
      'node.id': joining?.nodeId ?? 1,
      listeners: listenersAt(LOOPBACK) + (joining ? '' : `,CONTROLLER://${controller}`),
      // By name, since that is what certificates are issued for.
      'advertised.listeners': listenersAt('localhost'),
      'listener.security.protocol.map': ['PLAINTEXT:PLAINTEXT', 'CONTROLLER:PLAINTEXT', ...protocols].join(),
      'controller.listener.names': 'CONTROLLER',
      'controller.quorum.voters': `1@${controller}`,
      'log.dirs': this.topicsFolder,
      'offsets.topic.replication.factor': 1,
      'offsets.topic.num.partitions': 1,
      'transaction.state.log.replication.factor': 1,
      'transaction.state.log.min.isr': 1,
      'transaction.state.log.num.partitions': 1,
      'group.initial.rebalance.delay.ms': 0,
      'group.min.session.timeout.ms': 100,
      // After a kill, the broker cannot register again until its old session has run out.
      'broker.session.timeout.ms': 4_000,
      'broker.heartbeat.interval.ms': 500,
      // The default of 128 MiB would take a quarter of the heap.
      'log.cleaner.dedupe.buffer.size': 16 * 2 ** 20,
      ...properties,
    };
  }

  private async launch(): Promise<void> {
    await freePort(this.port);
    this.java = this.run('kafka.Kafka', [this.propertiesFile]);
    await this.java.started('Kafka', 'Kafka Server started');
  }

  private run(mainClass: string, programArguments: string[]): JavaProcess {
    const options = [
      `-Xmx${this.options.heapMiB ?? 512}m`,
      ...QUICK_START,
      '-Dorg.slf4j.simpleLogger.showDateTime=true',
      '-Dorg.slf4j.simpleLogger.dateTimeFormat=yyyy-MM-dd HH:mm:ss.SSS',
      '-Dorg.slf4j.simpleLogger.defaultLogLevel=warn',
      '-Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info',
    ];
    return new JavaProcess([...options, '-cp', this.classPath, mainClass, ...programArguments], this.logFile);
  }
}

/** Java reads a properties file as Latin-1, with backslash escapes. */
function escaped(value: string | number | boolean): string {
  return String(value).replace(
    /[^ -[\]-~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
