import type { ShardFiles } from '@varve/cluster';

type SizedShard = Pick<ShardFiles, 'firstPlace' | 'endPlace'> & {
  readonly files: readonly { readonly bytes: number }[];
};

/** Each stretch of the ring counts with the mean of the shards that cover it. Replicas need not cut their shards alike. */
export function bytesOfOneCopy(shards: readonly SizedShard[]): number {
  const edges = [...new Set(shards.flatMap((shard) => [shard.firstPlace, shard.endPlace]))].sort(
    (left, right) => left - right,
  );
  const densities = shards.map(({ firstPlace, endPlace, files }) => ({
    firstPlace,
    endPlace,
    density: files.reduce((sum, file) => sum + file.bytes, 0) / (endPlace - firstPlace),
  }));
  let bytes = 0;
  for (let at = 1; at < edges.length; at++) {
    const covering = densities.filter(
      (shard) => shard.firstPlace < edges[at] && edges[at - 1] < shard.endPlace,
    );
    for (const { density } of covering) bytes += (density * (edges[at] - edges[at - 1])) / covering.length;
  }
  return Math.round(bytes);
}
