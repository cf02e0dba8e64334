import { type Machine, thisMachine } from '../printing';
import type { Teardown } from '../teardown';
import { assertMeasurable } from '../usage';
import { BenchCluster, startServers } from './bench-cluster';
import { type Growth, measureGrowth } from './growth';
import { measureOutages, type Outage } from './outages';
import { loadPairs } from './pairs';
import { measureSpeed, type SpeedOptions, type SpeedRound } from './speed';

export const CLUSTER_PARTS = ['speed', 'outages', 'growth'] as const;

export interface ClusterOptions extends SpeedOptions {
  readonly only: readonly (typeof CLUSTER_PARTS)[number][];
  /** In seconds. */
  readonly outage: number;
  readonly mib: number;
}

export interface ClusterReport {
  readonly benchmark: 'cluster';
  readonly machine: Machine;
  readonly speed?: readonly SpeedRound[];
  readonly outageSeconds: number;
  readonly outages?: readonly Outage[];
  readonly growth?: Growth;
}

export async function runCluster(options: ClusterOptions, teardown: Teardown): Promise<ClusterReport> {
  assertMeasurable();
  const { only, outage: outageSeconds } = options;
  const servers = await startServers(teardown);
  const three = await BenchCluster.start(3, servers, teardown);
  await loadPairs(three);

  let speed: SpeedRound[] | undefined;
  if (only.includes('speed')) {
    const single = await BenchCluster.start(1, servers, teardown);
    await loadPairs(single);
    speed = await measureSpeed(single, three, options);
    await single.nodes[0].varve.kill();
  }
  const outages = only.includes('outages') ? await measureOutages(three, outageSeconds) : undefined;
  const growth = only.includes('growth') ? await measureGrowth(three, options.mib) : undefined;
  return { benchmark: 'cluster', machine: thisMachine(), speed, outageSeconds, outages, growth };
}
