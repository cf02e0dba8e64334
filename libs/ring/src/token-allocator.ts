import { type Member, replicatedRanges } from './replica-walk';

const MAX_TOKENS = 8;
/** A grid has room for at least this many members with all their tokens. */
const FULL_MEMBERS = 8;
/** More would take seconds on a large ring, and gain little. */
const MAX_CANDIDATES = 64;
/** Drivers prefer a range's first replica, so that share breaks ties. */
const PRIMARY_WEIGHT = 0.001;

export interface RingShape {
  readonly gridSize: number;
  readonly replicationFactor: number;
  readonly members: readonly Member[];
}

/**
 * The members with one more, or undefined once each has a single token and the grid has no other. Each of its tokens goes where
 * it evens out the members' replicated shares most. It depends on nothing but its arguments, so they can be foreseen.
 */
export function withNewMember(ring: RingShape, { id, rack }: Omit<Member, 'tokens'>): Member[] | undefined {
  const { gridSize, members } = ring;
  const count = Math.min(Math.max(1, gridSize / FULL_MEMBERS), MAX_TOKENS);
  if (members.length === 0)
    return [{ id, rack, tokens: Array.from({ length: count }, (_, at) => ((at + 1) * gridSize) / count) }];

  const others = withRoomFor(count, ring);
  const taken = new Set(others.flatMap(({ tokens }) => tokens));
  const allFree = Array.from({ length: gridSize }, (_, at) => at + 1).filter((token) => !taken.has(token));
  if (allFree.length === 0) return undefined;
  const free = allFree.filter((_, at) => at % Math.ceil(allFree.length / MAX_CANDIDATES) === 0);
  const wantedCount = Math.min(count, free.length);
  const bestBeside = (tokens: readonly number[]): number => {
    const costOf = (token: number): number =>
      unevenness(
        { ...ring, members: [...others, { id, rack, tokens: [...tokens, token] }] },
        (tokens.length + 1) / wantedCount,
      );
    const costs = free.map((token) => (tokens.includes(token) ? Infinity : costOf(token)));
    return free[costs.indexOf(Math.min(...costs))];
  };
  const tokens: number[] = [];
  while (tokens.length < wantedCount) tokens.push(bestBeside(tokens));
  // The first were chosen without knowing the last.
  for (let at = 0; at < wantedCount; at++) tokens[at] = bestBeside(tokens.toSpliced(at, 1));
  return [...others, { id, rack, tokens: tokens.sort((left, right) => left - right) }];
}

/** The tokens that the next member will get, in whichever of today's racks it is. */
export function foreseenTokens(ring: RingShape): number[] {
  const racks = new Set(ring.members.map(({ rack }) => rack));
  const tokens = [...racks].flatMap((rack) => withNewMember(ring, { id: '', rack })?.at(-1)?.tokens ?? []);
  return [...new Set(tokens)].sort((left, right) => left - right);
}

/** On a grid that is used up, those with the most tokens each give up the one with the shortest range, down to an even number. */
function withRoomFor(count: number, { gridSize, members }: RingShape): Member[] {
  const fairCount = Math.min(count, Math.max(1, Math.floor(gridSize / (members.length + 1))));
  const thinned = [...members];
  for (;;) {
    const all = thinned.flatMap(({ tokens }) => tokens).sort((left, right) => left - right);
    const richest = thinned.reduce((best, next) => (next.tokens.length > best.tokens.length ? next : best));
    if (gridSize - all.length >= fairCount || richest.tokens.length === 1) return thinned;
    const lengthOf = (token: number): number =>
      (token - all.at(all.indexOf(token) - 1)! + gridSize) % gridSize;
    const shortest = richest.tokens.reduce((best, next) => (lengthOf(next) < lengthOf(best) ? next : best));
    thinned[thinned.indexOf(richest)] = {
      ...richest,
      tokens: richest.tokens.filter((token) => token !== shortest),
    };
  }
}

/** Least when the shares are equal. The last member has only that part of its tokens, and is due that part of a share. */
function unevenness({ gridSize, members, replicationFactor }: RingShape, lastWeight: number): number {
  const held = new Float64Array(members.length);
  const primary = new Float64Array(members.length);
  for (const { first, end, replicas } of replicatedRanges(gridSize, members, replicationFactor)) {
    for (const member of replicas) held[member] += end - first;
    primary[replicas[0]] += end - first;
  }
  const weightOf = (member: number): number => (member === members.length - 1 ? lastWeight : 1);
  return held.reduce(
    (sum, share, member) => sum + (share ** 2 + PRIMARY_WEIGHT * primary[member] ** 2) / weightOf(member),
    0,
  );
}
