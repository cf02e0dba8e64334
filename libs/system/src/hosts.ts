import { createHash } from 'node:crypto';
import { type Grid, type Member, MIN_TOKEN } from '@varve/ring';
import { nameUuid } from '@varve/schema';

const SPREAD_TOKENS = 32;
const SLICE_WIDTH = 2n ** 64n / BigInt(SPREAD_TOKENS);
const SLIVER_WIDTH = 2n ** 40n;

/** One run of a node that serves drivers, or did when it was last heard of. */
export interface QueryNode {
  /** Undefined without the storage role. */
  readonly memberId: string | undefined;
  readonly rack: string;
  /** An IP address. */
  readonly address: string;
  readonly cqlPort: number;
  readonly peerPort: number;
  readonly isUp: boolean;
}

export type Host<Node extends QueryNode = QueryNode> = Node & {
  readonly id: string;
  readonly tokens: readonly bigint[];
};

export interface HostRing {
  /** Tells clusters of one name apart. */
  readonly identity: string;
  readonly grid: Grid;
  /** Without one that is still joining. */
  readonly members: readonly Member[];
}

/** In Cassandra, a token is the last of its range. */
export function tokenAt(grid: Grid, line: number): bigint {
  return grid.firstToken(line) - 1n;
}

/** The cluster as drivers are shown it. The first is the node that shows it, which is a host whether or not it has joined. */
export function hostsOf<Node extends QueryNode>(
  self: Node,
  others: readonly Node[],
  { identity, grid, members }: HostRing,
): Host<Node>[] {
  const membersById = new Map<string | undefined, Member>(members.map((member) => [member.id, member]));
  const listed = others.filter(({ memberId }) => memberId === undefined || membersById.has(memberId));
  const nodes = withoutEarlierRuns([self, ...listed.sort((left, right) => +right.isUp - +left.isUp)]);
  const ownersRacks = nodes.flatMap(({ memberId }) => membersById.get(memberId)?.rack ?? []).sort();
  return nodes.map((node) => {
    const member = membersById.get(node.memberId);
    // Without a data folder, its address is all that outlasts a restart.
    const id = node.memberId ?? nameUuid(`host ${identity} ${node.address} ${node.cqlPort}`);
    if (member)
      return { ...node, id, rack: member.rack, tokens: member.tokens.map((line) => tokenAt(grid, line)) };
    if (ownersRacks.length === 0) return { ...node, id, tokens: spreadOf(id) };
    // Drivers look for a replica in every rack, and would take one with a rack to itself for a replica of everything.
    const rack = ownersRacks.includes(node.rack) ? node.rack : ownersRacks[0];
    return { ...node, id, rack, tokens: [sliverOf(id)] };
  });
}

/** Of those that share a member or a port, the first. */
function withoutEarlierRuns<Node extends QueryNode>(nodes: readonly Node[]): Node[] {
  const taken = new Set<string>();
  return nodes.filter(({ memberId, address, cqlPort, peerPort }) => {
    const claims = [
      `cql ${address} ${cqlPort}`,
      `peer ${address} ${peerPort}`,
      ...(memberId ? [memberId] : []),
    ];
    if (claims.some((claim) => taken.has(claim))) return false;
    for (const claim of claims) taken.add(claim);
    return true;
  });
}

/**
 * Most drivers ignore a peer without tokens, and one that repeats another's would take its range. So a host that
 * holds nothing gets next to none of the ring, at its very start, where every member's range keeps its first replica.
 */
function sliverOf(id: string): bigint {
  return MIN_TOKEN + 1n + (hashOf(id) % SLIVER_WIDTH);
}

/** Where no host holds anything, drivers that route by token should share their requests out evenly. */
function spreadOf(id: string): bigint[] {
  return Array.from(
    { length: SPREAD_TOKENS },
    (_, slice) =>
      MIN_TOKEN + 1n + BigInt(slice) * SLICE_WIDTH + (hashOf(`${id} ${slice}`) % (SLICE_WIDTH - 1n)),
  );
}

function hashOf(text: string): bigint {
  return createHash('sha256').update(text).digest().readBigUInt64BE();
}
