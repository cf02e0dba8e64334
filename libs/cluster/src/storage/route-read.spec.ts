import { Random, seeds } from '../../../../test/support/seeded';
import { routeRead } from './route-read';

const span = (start: number, end: number) => ({ start: Uint8Array.of(start), end: Uint8Array.of(end) });
const shards = [0, 10, 20, 30].map((start) => ({ span: span(start, start + 10) }));

test.each(seeds(5))('a read visits each key once, in order, on its own shard (seed %i)', (seed) => {
  const random = new Random(seed);
  for (let round = 0; round < 100; round++) {
    const reversed = random.chance(0.5);
    const keysOf = ({ start, end }) => {
      const keys = Array.from({ length: end[0] - start[0] }, (_, index) => start[0] + index);
      return reversed ? keys.reverse() : keys;
    };
    // In any order, as an IN list gives them, and some empty.
    const spans = Array.from({ length: 1 + random.below(5) }, () => {
      const start = random.below(40);
      return span(start, Math.min(40, start + random.below(25)));
    });
    const visited = [];
    for (let left: readonly ReturnType<typeof span>[] = spans; left.length > 0;) {
      const routed = routeRead(shards, left, reversed);
      visited.push(...routed.spans.flatMap(keysOf).map((key) => [key, shards.indexOf(routed.shard)]));
      left = routed.later as typeof left;
    }
    expect(visited).toEqual(spans.flatMap(keysOf).map((key) => [key, Math.floor(key / 10)]));
  }
});
