import { setTimeout as sleep } from 'node:timers/promises';
import { type Client, types } from 'cassandra-driver';
import { IN_FLIGHT } from '../cql/throughput';
import { Random } from '../engine/random';
import { type BenchCluster, KEYSPACE } from './bench-cluster';

export const PAIR_COUNT = 20_000;

export type Level = 'one' | 'quorum';
export type Workload = 'reads' | 'writes';

const RETRY_MILLIS = 250;
const MAX_TRIES = 400;
const READ = `SELECT v FROM ${KEYSPACE}.pairs WHERE k = ?`;
const WRITE = `INSERT INTO ${KEYSPACE}.pairs (k, v) VALUES (?, ?)`;

const valueOf = (key: number): string => String(key).padStart(10, '0').repeat(10);

export async function loadPairs(cluster: BenchCluster): Promise<void> {
  const client = await cluster.connect();
  await client.execute(`CREATE TABLE ${KEYSPACE}.pairs (k int PRIMARY KEY, v text)`);
  let next = 0;
  const write = async (): Promise<void> => {
    for (let key; (key = next++) < PAIR_COUNT;)
      await client.execute(WRITE, [key, valueOf(key)], {
        prepare: true,
        consistency: types.consistencies.all,
      });
  };
  await Promise.all(Array.from({ length: IN_FLIGHT }, write));
  await client.shutdown();
}

/** A node is ready as soon as it can be read, which it can before it has found the broker again. */
export async function awaitWrites({ nodes }: BenchCluster): Promise<void> {
  const write = { query: WRITE, values: [0, valueOf(0)], consistency: 'ALL' };
  for (const { varve } of nodes) {
    for (let tries = 1; ; tries++) {
      try {
        await varve.call('POST', '/cql', write);
        break;
      } catch (error) {
        if (tries === MAX_TRIES) throw error;
        await sleep(RETRY_MILLIS);
      }
    }
  }
}

/** Prepared point reads and overwrites of random keys, with values of 100 bytes. */
export class Pairs {
  private readonly random = new Random();

  constructor(
    private readonly client: Client,
    private readonly level: Level,
  ) {}

  async send(workload: Workload): Promise<void> {
    const key = this.random.below(PAIR_COUNT);
    const options = { prepare: true, isIdempotent: true, consistency: types.consistencies[this.level] };
    if (workload === 'writes') return void (await this.client.execute(WRITE, [key, valueOf(key)], options));
    const { rows } = await this.client.execute(READ, [key], options);
    if (rows.at(0)?.v !== valueOf(key)) throw new Error(`The key ${key} was read as ${JSON.stringify(rows)}`);
  }
}
