import { compareKeys, intersect, type KeySpan } from '@varve/engine';
import type { Grid } from '@varve/ring';

export interface RoutedRead<Shard> {
  readonly shard: Shard;
  readonly spans: readonly KeySpan[];
  /** What comes after `spans`, beginning in another shard. */
  readonly later: readonly KeySpan[];
}

/** Cuts a read where it first leaves a shard. The shards are in token order, and cover the ring. */
export function routeRead<Shard extends { readonly span: KeySpan }>(
  shards: readonly Shard[],
  spans: readonly KeySpan[],
  reversed: boolean,
): RoutedRead<Shard> {
  if (spans.length === 1) {
    const [{ start, end }] = spans;
    const owner = shards.find(({ span }) => compareKeys(end, span.end) <= 0);
    if (owner && compareKeys(owner.span.start, start) <= 0) return { shard: owner, spans, later: [] };
  }
  const meetsFirst = ({ span }: Shard): boolean => intersect(span, spans[0]) !== undefined;
  const shard = reversed ? shards.findLast(meetsFirst) : shards.find(meetsFirst);
  if (!shard) return { shard: shards[0], spans: [], later: spans.slice(1) };

  const own: KeySpan[] = [];
  for (const [index, span] of spans.entries()) {
    const inside = intersect(span, shard.span);
    const near = reversed ? 'end' : 'start';
    const beginsElsewhere = !inside || (index > 0 && compareKeys(inside[near], span[near]) !== 0);
    if (beginsElsewhere) return { shard, spans: own, later: spans.slice(index) };
    own.push(inside);
    const beyond = reversed ? { start: span.start, end: inside.start } : { start: inside.end, end: span.end };
    if (compareKeys(beyond.start, beyond.end) < 0)
      return { shard, spans: own, later: [beyond, ...spans.slice(index + 1)] };
  }
  return { shard, spans: own, later: [] };
}

/** Of a key or a bound, which begins with its token unless it is before all keys. */
export function logPartitionOf(key: Uint8Array, grid: Grid): number {
  return key.length < 2 ? 0 : (((key[0] << 8) | key[1]) * grid.size) >>> 16;
}
