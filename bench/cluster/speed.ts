import { setTimeout as sleep } from 'node:timers/promises';
import { latencyDuring, type Timings } from '../cql/latency';
import { burst } from '../cql/throughput';
import { meter } from '../usage';
import type { BenchCluster } from './bench-cluster';
import { type Level, Pairs, type Workload } from './pairs';

export interface SpeedOptions {
  readonly rounds: number;
  readonly seconds: number;
  readonly warmUp: number;
}

export interface Speed extends Timings {
  readonly perSecond: number;
  /** Of all the nodes together. */
  readonly perCpuSecond: number;
}

export type Turn = Record<Workload, Speed>;

export interface SpeedRound {
  readonly alone: Turn;
  /** These are of three nodes. */
  readonly one: Turn;
  readonly quorum: Turn;
}

export async function measureSpeed(
  single: BenchCluster,
  three: BenchCluster,
  options: SpeedOptions,
): Promise<SpeedRound[]> {
  const sideOf = async (cluster: BenchCluster, level: Level): Promise<(seconds: number) => Promise<Turn>> => {
    const pairs = new Pairs(await cluster.connect(), level);
    return (seconds) => takeTurn(cluster, pairs, seconds);
  };
  const [alone, one, quorum] = [
    await sideOf(single, 'one'),
    await sideOf(three, 'one'),
    await sideOf(three, 'quorum'),
  ];
  const round = async (seconds: number): Promise<SpeedRound> => ({
    alone: await alone(seconds),
    one: await one(seconds),
    quorum: await quorum(seconds),
  });

  console.error('Warming up…');
  await round(options.warmUp);
  const rounds: SpeedRound[] = [];
  while (rounds.length < options.rounds) {
    console.error(
      `Round ${rounds.length + 1} of ${options.rounds}: one node, and three at ONE and at QUORUM…`,
    );
    rounds.push(await round(options.seconds));
  }
  return rounds;
}

async function takeTurn({ nodes }: BenchCluster, pairs: Pairs, seconds: number): Promise<Turn> {
  const ratesOf = async (workload: Workload): Promise<Omit<Speed, keyof Timings>> => {
    const meters = nodes.map(({ varve }) => meter(varve.pid));
    const done = await burst(nodes[0].varve.pid, () => pairs.send(workload), seconds);
    const cpuSeconds = meters.reduce((sum, usage) => sum + usage().cpuSeconds, 0);
    return { perSecond: done.requests / done.seconds, perCpuSecond: done.requests / cpuSeconds };
  };
  const [writes, reads] = [await ratesOf('writes'), await ratesOf('reads')];
  const latency = await latencyDuring(pairs, sleep(seconds * 1000));
  return { reads: { ...reads, ...latency.reads }, writes: { ...writes, ...latency.writes } };
}
