import { setTimeout as sleep } from 'node:timers/promises';
import { Client, errors, policies, types } from 'cassandra-driver';
import type { Random } from '../support/seeded';
import type { ClusterNode, TestCluster } from '../support/test-cluster';
import {
  incrementOf,
  type Outcome,
  type Register,
  registerViolations,
  timesIncremented,
  writeViolations,
} from './history';

/** One for each node, when there are most. A lane keeps to its node, so that a frozen one holds up no other's. */
const LANES = 4;
const REGISTERS_PER_LANE = 3;
const PAUSE_MILLIS = 100;
/** Shorter than some faults, so that writes are left in doubt and then land late. */
const PATIENCE_MILLIS = 4000;

const { responseErrorCodes: CODES } = types;
const TROUBLE = [CODES.unavailableException, CODES.readTimeout, CODES.writeTimeout, CODES.overloaded];

/** Inserts, increments and registers, through the Node driver and without retries. */
export class DriverLoad {
  readonly inserts: Outcome[] = [];
  readonly increments: Outcome[] = [];
  readonly registers: Register[] = Array.from({ length: LANES * REGISTERS_PER_LANE }, () => ({
    writes: [],
    reads: [],
  }));
  /** By lane. */
  private readonly answered = Array.from({ length: LANES }, () => ({ reads: 0, writes: 0 }));
  /** Errors that no fault explains. */
  private readonly surprises = new Set<string>();
  private readonly client: Client;
  private loops: Promise<void>[] = [];
  private isRunning = true;
  private clock = 0;

  constructor(
    private readonly cluster: TestCluster,
    private readonly keyspace: string,
    private readonly consistency: 'one' | 'quorum',
    private readonly random: Random,
  ) {
    this.client = new Client({
      contactPoints: cluster.nodes.map(({ host }) => host),
      protocolOptions: { port: cluster.nodes[0].cqlPort, maxVersion: 4 },
      localDataCenter: 'datacenter1',
      policies: {
        retry: new policies.retry.FallthroughRetryPolicy(),
        reconnection: new policies.reconnection.ConstantReconnectionPolicy(250),
      },
      isMetadataSyncEnabled: false,
    });
  }

  async start() {
    await this.cluster.createKeyspace(this.keyspace);
    for (const table of [
      'inserts (id int PRIMARY KEY)',
      'counters (k int PRIMARY KEY, n counter)',
      'registers (k int PRIMARY KEY, v int)',
    ])
      await this.cluster.nodes[0].cql(`CREATE TABLE ${this.keyspace}.${table}`);
    await this.client.connect();
    const steps = [this.insertAndIncrement, this.writeRegister, this.readRegisters];
    this.loops = [...this.answered.keys()].flatMap((lane) =>
      steps.map((step) => this.repeat(lane, step.bind(this))),
    );
  }

  /** Returns an assertion that every node has since answered so many more reads and writes. */
  progress(count: number): () => void {
    const before = structuredClone(this.answered);
    return () => {
      const idle = this.answered.flatMap(({ reads, writes }, lane) => {
        const [moreReads, moreWrites] = [reads - before[lane].reads, writes - before[lane].writes];
        const node = this.nodeOf(lane);
        const state = this.hostOf(node) ? 'up' : 'down or unknown';
        if (Math.min(moreReads, moreWrites) >= count) return [];
        return `${node.host}, ${state} to the driver, answered ${moreReads} reads and ${moreWrites} writes`;
      });
      expect(idle).toEqual([]);
    };
  }

  async stop() {
    this.isRunning = false;
    await Promise.all(this.loops);
    await this.client.shutdown();
  }

  registerViolations(): string[] {
    return this.registers.flatMap((register, k) => registerViolations(`Register ${k}`, register));
  }

  /** Once it has stopped. */
  async violations(node: ClusterNode): Promise<string[]> {
    const rowsOf = (table: string) =>
      node.rows(`SELECT * FROM ${this.keyspace}.${table}`, { consistency: 'QUORUM' });
    const inserted = new Map<number, number>((await rowsOf('inserts')).map(({ id }) => [id, 1]));
    const sums = new Map<number, number>((await rowsOf('counters')).map(({ k, n }) => [k, n]));
    const start = this.clock++;
    this.noteReads([...this.registers.keys()], await rowsOf('registers'), start, node);
    return [
      ...this.surprises,
      ...writeViolations('Insert', this.inserts, inserted),
      ...writeViolations('Increment', this.increments, timesIncremented(sums)),
      ...this.registerViolations(),
    ];
  }

  private nodeOf(lane: number): ClusterNode {
    return this.cluster.nodes[lane % this.cluster.nodes.length];
  }

  /** The driver must learn by itself of nodes that join, and that come back. */
  private hostOf(node: ClusterNode) {
    const host = this.client.hosts.get(`${node.host}:${node.cqlPort}`);
    return host?.isUp() ? host : undefined;
  }

  private async repeat(lane: number, step: (lane: number, random: Random) => Promise<void>) {
    for (const random = this.random.fork(); this.isRunning; await sleep(random.below(2 * PAUSE_MILLIS)))
      if (this.hostOf(this.nodeOf(lane))) await step(lane, random);
  }

  private async insertAndIncrement(lane: number) {
    const id = this.inserts.push('in doubt') - 1;
    this.increments.push('in doubt');
    const { counter, amount } = incrementOf(id);
    [this.inserts[id], this.increments[id]] = await Promise.all([
      this.write(lane, `INSERT INTO ${this.keyspace}.inserts (id) VALUES (?)`, [id]),
      this.write(lane, `UPDATE ${this.keyspace}.counters SET n = n + ? WHERE k = ?`, [
        types.Long.fromNumber(amount),
        counter,
      ]),
    ]);
  }

  private async writeRegister(lane: number, random: Random) {
    const k = lane + LANES * random.below(REGISTERS_PER_LANE);
    const { writes } = this.registers[k];
    const write = { start: this.clock++, end: Infinity, outcome: 'in doubt' as Outcome };
    write.outcome = await this.write(lane, `UPDATE ${this.keyspace}.registers SET v = ? WHERE k = ?`, [
      writes.push(write),
      k,
    ]);
    write.end = this.clock++;
    // At once, since a replica that lags does not lag for long.
    const otherLane = (lane + 1 + random.below(LANES - 1)) % LANES;
    if (write.outcome === 'acknowledged' && this.hostOf(this.nodeOf(otherLane))) void this.read(otherLane, k);
  }

  private readRegisters(lane: number, random: Random) {
    return this.read(lane, random.chance(0.3) ? undefined : random.below(this.registers.length));
  }

  /** Without a key, all of them by a scan. */
  private async read(lane: number, k: number | undefined) {
    const [start, node] = [this.clock++, this.nodeOf(lane)];
    const [where, values] = k === undefined ? ['', []] : ['WHERE k = ?', [k]];
    const result = await this.execute(lane, `SELECT k, v FROM ${this.keyspace}.registers ${where}`, values);
    if (result instanceof Error) return;
    this.noteReads(k === undefined ? [...this.registers.keys()] : [k], result.rows, start, node);
    this.answered[lane].reads++;
  }

  private noteReads(
    keys: readonly number[],
    rows: readonly types.Row[],
    start: number,
    { host }: ClusterNode,
  ) {
    const end = this.clock++;
    for (const k of keys)
      this.registers[k].reads.push({
        value: rows.find((row) => row.k === k)?.v ?? 0,
        start,
        end,
        through: host,
      });
  }

  private async write(lane: number, query: string, values: unknown[]): Promise<Outcome> {
    const result = await this.execute(lane, query, values);
    if (result instanceof errors.ResponseError && result.code === CODES.unavailableException)
      return 'refused';
    if (result instanceof Error) return 'in doubt';
    this.answered[lane].writes++;
    return 'acknowledged';
  }

  private async execute(lane: number, query: string, values: unknown[]): Promise<types.ResultSet | Error> {
    const node = this.nodeOf(lane);
    const consistency = types.consistencies[this.consistency];
    try {
      return await this.client.execute(query, values, {
        prepare: true,
        consistency,
        host: this.hostOf(node),
        readTimeout: PATIENCE_MILLIS,
      });
    } catch (error) {
      if (error instanceof errors.ResponseError && !TROUBLE.includes(error.code))
        this.surprises.add(`${node.host} answered "${query}" with error ${error.code}: ${error.message}`);
      // Errors of the system come from outside jest's sandbox, where `Error` is another class.
      return error instanceof Error ? error : new Error(error.message);
    }
  }
}
