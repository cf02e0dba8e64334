import { setTimeout as sleep } from 'node:timers/promises';
import { policies } from 'cassandra-driver';
import type { BenchCluster } from './bench-cluster';
import { awaitWrites, Pairs, type Workload } from './pairs';

/** Of reads, and as many writes. */
export const RATE_PER_SECOND = 200;
/** A driver cannot tell a frozen node from a slow one, so an application that minds asks another after a while. */
export const SPECULATION_MILLIS = 500;
const LEAD_MILLIS = 1000;

export interface Answers {
  readonly sent: number;
  readonly failed: number;
  /** From sending to the answer, of those that succeeded. */
  readonly slowestMillis: number;
  readonly firstError?: string;
}

export interface Outage {
  readonly name: string;
  readonly reads: Answers;
  /** Undefined where none are sent. */
  readonly writes?: Answers;
}

interface Trouble {
  readonly name: string;
  readonly stopsWrites?: boolean;
  begin(): Promise<void> | void;
  end(): Promise<void> | void;
}

export async function measureOutages(cluster: BenchCluster, seconds: number): Promise<Outage[]> {
  const { broker, postgres } = cluster.servers;
  const [first, second] = cluster.nodes;
  const troubles: Trouble[] = [
    { name: 'None', begin: () => undefined, end: () => undefined },
    { name: 'A node killed', begin: () => first.varve.kill(), end: () => cluster.relaunch(first) },
    {
      name: 'A node frozen',
      begin: () => second.varve.setFrozen(true),
      end: () => second.varve.setFrozen(false),
    },
    { name: 'The catalog down', begin: () => postgres.crash(), end: () => postgres.restart() },
    {
      name: 'Kafka down',
      stopsWrites: true,
      begin: () => broker.stop('SIGKILL'),
      end: () => broker.restart(),
    },
  ];
  const outages: Outage[] = [];
  for (const trouble of troubles) {
    console.error(`Outage: ${trouble.name}…`);
    outages.push(await endure(cluster, trouble, trouble === troubles[0] ? seconds / 4 : seconds));
    await trouble.end();
    await cluster.serving();
    await awaitWrites(cluster);
  }
  return outages;
}

/** Every request has its outcome before the trouble ends, so none is saved by the recovery. */
async function endure(cluster: BenchCluster, trouble: Trouble, seconds: number): Promise<Outage> {
  const speculativeExecution = new policies.speculativeExecution.ConstantSpeculativeExecutionPolicy(
    SPECULATION_MILLIS,
    1,
  );
  const client = await cluster.connect({ policies: { speculativeExecution } });
  const pairs = new Pairs(client, 'quorum');
  await Promise.all([pairs.send('reads'), pairs.send('writes')]);
  const millis = LEAD_MILLIS + seconds * 1000;
  const [reads, writes] = await Promise.all([
    sendSteadily(pairs, 'reads', millis),
    trouble.stopsWrites ? undefined : sendSteadily(pairs, 'writes', millis),
    sleep(LEAD_MILLIS).then(() => trouble.begin()),
  ]);
  await client.shutdown();
  return { name: trouble.name, reads, writes };
}

/** A request never waits for the one before, so a pause shows in full in the first that it delays. */
async function sendSteadily(pairs: Pairs, workload: Workload, millis: number): Promise<Answers> {
  const outcomes: Promise<unknown>[] = [];
  const errors: string[] = [];
  let slowestMillis = 0;
  const startMillis = performance.now();
  for (let dueMillis = 0; dueMillis < millis; dueMillis += 1000 / RATE_PER_SECOND) {
    while (performance.now() < startMillis + dueMillis) await sleep(1);
    const sentMillis = performance.now();
    outcomes.push(
      pairs.send(workload).then(
        () => (slowestMillis = Math.max(slowestMillis, performance.now() - sentMillis)),
        (error: Error) => errors.push(error.message),
      ),
    );
  }
  await Promise.all(outcomes);
  return { sent: outcomes.length, failed: errors.length, slowestMillis, firstError: errors.at(0) };
}
