import { type Placement, type Replica, requiredOf } from '@varve/cluster';
import { partitionsOf } from '@varve/ring';

type ReplicaOf = (memberId: string) => Pick<Replica, 'serves'> | undefined;

export type Coverage = 'all' | 'majority' | 'minority' | 'none';

/** How many log partitions are served by all of their replicas, by a majority, by fewer, and by none. */
export function partitionsByCoverage({ ranges }: Placement, replicaOf: ReplicaOf): Record<Coverage, number> {
  const counts = { all: 0, majority: 0, minority: 0, none: 0 };
  for (const range of ranges) {
    for (const partition of partitionsOf(range)) {
      const servingCount = range.replicas.filter((id) => replicaOf(id)?.serves(partition)).length;
      counts[coverageOf(servingCount, range.replicas.length)]++;
    }
  }
  return counts;
}

function coverageOf(servingCount: number, replicaCount: number): Coverage {
  if (servingCount === 0) return 'none';
  if (servingCount === replicaCount) return 'all';
  return servingCount >= requiredOf('majority', replicaCount) ? 'majority' : 'minority';
}
