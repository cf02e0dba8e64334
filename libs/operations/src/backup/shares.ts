import { type Placement, type Replica, type Replicas, UnavailableError } from '@varve/cluster';
import { describeRuns, partitionsOf, runsOf } from '@varve/ring';
import type { OperationContext } from '../context';
import type { Share } from './crew';

type Up = Pick<Replicas, 'among'>;

/** Log partitions that one node takes or leaves together, since its files do not part them. */
interface Piece {
  readonly partitions: number[];
  readonly servers: readonly Replica[];
}

/** Waits while a range's only replicas are catching up. Throws `UnavailableError` if it has none. */
export async function awaitShares(
  signal: AbortSignal,
  { ring, replicas }: Pick<OperationContext, 'ring' | 'replicas'>,
): Promise<Share[]> {
  const isAwaited = (partition: number): boolean => {
    const up = replicas.among(ring.current.rangeOf(partition).replicas);
    return up.some((replica) => !replica.description || replica.holds(partition));
  };
  await replicas.changed.until(() => {
    const lacked = unserved(piecesOf(ring.current, replicas));
    return lacked.length === 0 || !lacked.every(isAwaited);
  }, signal);
  return shareOut(ring.current, replicas);
}

/**
 * Gives each log partition to one replica that serves it, evenly. While the same nodes are up it gives the same shares, so a
 * backup finds the files that the last one uploaded.
 */
export function shareOut(ring: Placement, replicas: Up): Share[] {
  const pieces = piecesOf(ring, replicas);
  const lacked = unserved(pieces);
  if (lacked.length > 0) throw shortageOf(lacked, ring, replicas);
  const given = new Map<Replica, number[]>();
  const loadOf = (replica: Replica): number => given.get(replica)?.length ?? 0;
  // By replica: its even part of the pieces that it could still get. One with few choices must not be left short.
  const chances = new Map<Replica, number>();
  const count = ({ servers, partitions }: Piece, sign: number): void => {
    for (const server of servers)
      chances.set(server, (chances.get(server) ?? 0) + (sign * partitions.length) / servers.length);
  };
  const outlookOf = (replica: Replica): number => loadOf(replica) + chances.get(replica)!;
  for (const piece of pieces) count(piece, 1);
  pieces.sort(
    (left, right) =>
      left.servers.length - right.servers.length || right.partitions.length - left.partitions.length,
  );
  for (const piece of pieces) {
    count(piece, -1);
    const taker = piece.servers.reduce((best, next) => (outlookOf(next) < outlookOf(best) ? next : best));
    given.set(taker, [...(given.get(taker) ?? []), ...piece.partitions]);
  }
  return [...given].map(([replica, partitions]) => ({
    replica,
    runs: runsOf(partitions.sort((left, right) => left - right)),
  }));
}

function piecesOf(ring: Placement, replicas: Up): Piece[] {
  const cuts = new Set(ring.cuts);
  const pieces: Piece[] = [];
  for (const range of ring.ranges) {
    for (const partition of partitionsOf(range)) {
      const servers = replicas.among(range.replicas).filter((replica) => replica.serves(partition));
      const last = pieces.at(-1);
      const isSame =
        last?.servers.length === servers.length && last.servers.every((server) => servers.includes(server));
      if (isSame && !cuts.has(partition)) last.partitions.push(partition);
      else pieces.push({ partitions: [partition], servers });
    }
  }
  return pieces;
}

function unserved(pieces: readonly Piece[]): number[] {
  return pieces.flatMap(({ partitions, servers }) => (servers.length === 0 ? partitions : []));
}

function shortageOf(partitions: readonly number[], ring: Placement, replicas: Up): Error {
  const reasons = [...new Set(partitions.flatMap((partition) => ring.rangeOf(partition).replicas))].map(
    (id) => `${ring.nameOf(id)} ${replicas.among([id]).length > 0 ? 'does not serve them yet' : 'is down'}`,
  );
  return new UnavailableError(
    `A backup needs a replica of log partitions ${describeRuns(runsOf(partitions))}: ${reasons.join('; ')}`,
  );
}
