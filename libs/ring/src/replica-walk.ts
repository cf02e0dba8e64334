/** A storage node's place on the ring. */
export interface Member {
  readonly id: string;
  readonly rack: string;
  /** Lines of the grid, from 1 to its size. As in Cassandra, a token ends its range: it is the next range's first log partition. */
  readonly tokens: readonly number[];
}

export interface ReplicatedRange {
  readonly first: number;
  readonly end: number;
  /** Indexes into the members. The first owns the token. */
  readonly replicas: readonly number[];
}

/**
 * Every range between two tokens, from log partition 0 on, with its replicas. They are found as Cassandra's
 * `NetworkTopologyStrategy` finds them, so that a driver that is shown the tokens comes to the same nodes: clockwise from the
 * range, taking a rack twice only as often as there are fewer racks than replicas.
 */
export function replicatedRanges(
  gridSize: number,
  members: readonly Member[],
  factor: number,
): ReplicatedRange[] {
  const stops = members
    .flatMap(({ tokens }, member) => tokens.map((token) => ({ token, member })))
    .sort((left, right) => left.token - right.token);
  const count = Math.min(factor, members.length);
  const rackRepeats = count - new Set(members.map(({ rack }) => rack)).size;
  const walkFrom = (start: number): number[] => {
    const replicas: number[] = [];
    for (let at = start, repeatsLeft = rackRepeats; replicas.length < count; at++) {
      const { member } = stops[at % stops.length];
      if (replicas.includes(member)) continue;
      const isRepeat = replicas.some((other) => members[other].rack === members[member].rack);
      if (!isRepeat || repeatsLeft-- > 0) replicas.push(member);
    }
    return replicas;
  };
  const ranges = stops.map(({ token }, at) => ({
    first: at === 0 ? 0 : stops[at - 1].token,
    end: token,
    replicas: walkFrom(at),
  }));
  const lastEnd = ranges.at(-1)?.end ?? gridSize;
  return lastEnd < gridSize ? [...ranges, { ...ranges[0], first: lastEnd, end: gridSize }] : ranges;
}
