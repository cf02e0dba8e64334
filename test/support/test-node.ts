import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Log } from '@varve/log';
import { EmbeddedLog } from '@varve/log/embedded';
import { KafkaLog } from '@varve/log/kafka';
import { Api } from './api';
import { CLI, DIST } from './build';
import { runBuilt } from './code-cache';
import type { FaultPlan } from './fault-plan';
import type { Program } from './program';

export type Settings = Record<string, string | number>;

export interface LaunchOptions {
  /** Over the node's own, for this run. */
  readonly settings?: Settings;
  readonly flags?: readonly string[];
  readonly faults?: FaultPlan;
  readonly env?: Record<string, string>;
}

export function runCli(args: readonly string[], input?: string) {
  return runBuilt([CLI, ...args], { input }).ended;
}

export function cqlPortOf({ stdout }: Program): number {
  return Number(/^Drivers and cqlsh connect to \S+:(\d+)$/m.exec(stdout)![1]);
}

/** A temporary data folder, and the built node that runs on it as a process of its own. */
export class TestNode extends Api {
  readonly folder = mkdtempSync(join(tmpdir(), 'varve-e2e-'));
  readonly data = join(this.folder, 'data');
  /** The latest run. */
  program!: Program;
  private readonly programs: Program[] = [];

  constructor(readonly settings: Settings = {}) {
    super();
    const { 'auth.admin_user': name, 'auth.admin_password': password } = settings;
    if (name !== undefined) this.credentials = { name: String(name), password: String(password) };
  }

  /** Does not wait for it to be ready. */
  launch({ settings, flags = [], faults, env }: LaunchOptions = {}): Program {
    const all = {
      data: this.data,
      'http.port': 0,
      'cql.port': 0,
      'storage.shards': 2,
      ...this.settings,
      ...settings,
    };
    const pairs = Object.entries(all).flatMap(([key, value]) => ['--set', `${key}=${value}`]);
    const entry = faults
      ? [join(__dirname, 'faulty-node.js'), DIST, join(this.folder, 'in-flight'), JSON.stringify(faults)]
      : [CLI, 'start'];
    this.programs.push((this.program = runBuilt([...entry, ...pairs, ...flags], { env })));
    return this.program;
  }

  start(options?: LaunchOptions) {
    this.launch(options);
    return this.ready();
  }

  async ready() {
    [, this.url] = await this.program.printed(/Varve is ready at (\S+)\n/);
    return this;
  }

  /** Of the latest run, once it is ready. */
  get cqlPort(): number {
    return cqlPortOf(this.program);
  }

  /** By SIGTERM, which must end it cleanly. */
  async stop() {
    const { exit, stderr } = await this.program.signal('SIGTERM');
    if (exit !== 0) throw new Error(`The node ended with ${exit}:\n${stderr}`);
  }

  /** By SIGKILL, which must find it running. */
  async kill() {
    const { exit, stderr } = await this.program.signal('SIGKILL');
    if (exit !== 'SIGKILL') throw new Error(`The node had ended with ${exit}:\n${stderr}`);
  }

  async restart(options?: LaunchOptions) {
    await this.stop();
    await this.start(options);
  }

  /** What this run has written to standard error, apart from messages that only inform. */
  get complaints(): string[] {
    return this.program.stderr.split('\n').filter((line) => line && !line.includes('"level":"info"'));
  }

  /** Stops the process in its tracks, with its connections open. */
  freeze() {
    void this.program.signal('SIGSTOP');
  }

  thaw() {
    void this.program.signal('SIGCONT');
  }

  /** What all runs have written to standard error. */
  get log(): string {
    return this.programs.map(({ stderr }) => stderr).join('(next run)\n');
  }

  cli(args: readonly string[], input?: string) {
    return runCli(['--url', this.url, ...args], input);
  }

  /** The embedded log may be used only while the node is stopped. */
  async withLog<T>(work: (log: Log) => Promise<T>): Promise<T> {
    const broker = this.settings['kafka.brokers'];
    const log = broker
      ? new KafkaLog({ brokers: [String(broker)], clientId: 'test', sessionTimeoutMillis: 4000 })
      : await EmbeddedLog.open(join(this.data, 'log'));
    return work(log).finally(() => log.close());
  }

  async dispose() {
    await Promise.all(this.programs.map((program) => program.signal('SIGKILL')));
    rmSync(this.folder, { recursive: true, force: true });
  }
}

export type NewNode = (settings?: Settings) => TestNode;

/** Gives each test of a suite nodes of its own, which end with it. */
export function nodesPerTest(common: () => Settings = () => ({})): NewNode {
  const nodes: TestNode[] = [];
  afterEach(() => Promise.all(nodes.splice(0).map((node) => node.dispose())));
  return (settings) => {
    nodes.push(new TestNode({ ...common(), ...settings }));
    return nodes.at(-1)!;
  };
}

/** One running node for a whole suite. It must then stop cleanly. */
export function nodePerSuite(settings?: Settings): TestNode {
  const node = new TestNode(settings);
  beforeAll(() => node.start());
  afterAll(() => node.stop().finally(() => node.dispose()));
  return node;
}
