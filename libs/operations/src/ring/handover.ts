import {
  ConflictError,
  type Placement,
  type Range,
  type Replica,
  requiredOf,
  UnavailableError,
  withDeadline,
} from '@varve/cluster';
import { describeRuns, partitionsOf } from '@varve/ring';
import type { OperationContext } from '../context';
import { NodeError } from '../parts/on-each-node';

const PATIENCE_MILLIS = 2000;

type Context = Pick<OperationContext, 'replicas' | 'mutationLog'>;

/** A range that the change under way gives other replicas. */
interface Move extends Range {
  readonly gainers: readonly string[];
  readonly stayers: readonly string[];
  /** How many of the stayers must have it too. A member that is alive must not leave while it is needed for a majority. */
  readonly neededStayers: number;
}

function isLeaverAlive({ ring }: Placement, { replicas }: Context): boolean {
  const { leaving } = ring!.change!;
  return leaving !== undefined && replicas.of(leaving) !== undefined;
}

function movesOf(placement: Placement, context: Context): Move[] {
  const quorum = isLeaverAlive(placement, context) ? 'majority' : 'one';
  return placement.ranges.flatMap((range) => {
    if (!range.next) return [];
    const gainers = range.next.filter((id) => !range.replicas.includes(id));
    const stayers = range.next.filter((id) => range.replicas.includes(id));
    return {
      ...range,
      gainers,
      stayers,
      neededStayers: Math.max(0, requiredOf(quorum, range.next.length) - gainers.length),
    };
  });
}

/** Before a change begins. */
export function refuseIfNeededAreDown(placement: Placement, context: Context): void {
  const isDown = (id: string): boolean => !context.replicas.of(id);
  for (const move of movesOf(placement, context)) {
    const lacksStayers = move.stayers.filter((id) => !isDown(id)).length < move.neededStayers;
    const absent = move.gainers.find(isDown) ?? (lacksStayers ? move.stayers.find(isDown) : undefined);
    if (absent !== undefined)
      throw new ConflictError(
        `The member at ${placement.nameOf(absent)} is down, and is needed for log partitions ${describeRuns([move])}`,
      );
  }
}

/** The gainers copy by themselves, as soon as they hear of the change. Throws if one never can. */
export async function askNewReplicas(
  placement: Placement,
  signal: AbortSignal,
  context: Context,
): Promise<{ copiedShare: number; areReady: boolean }> {
  const moves = movesOf(placement, context);
  const gainers = new Set(moves.flatMap((move) => move.gainers));
  const asked = new Set([
    ...gainers,
    ...moves.flatMap((move) => (move.neededStayers > 0 ? move.stayers : [])),
  ]);
  const shares = new Map<string, number>();
  const ask = async (replica: Replica): Promise<void> => {
    const { memberId } = replica;
    const description = await inTime(
      (deadline) => replica.call('storage.describe', -1, deadline),
      signal,
    ).catch(() => undefined);
    if (!description || description.ring?.version !== placement.version) return;
    // A member that was taken for dead may be back, and the gainer not know it yet.
    if (description.isHopeless && gainers.has(memberId) && !isLeaverAlive(placement, context))
      throw new NodeError(placement.nameOf(memberId), description.trouble!);
    shares.set(memberId, description.copiedShare === undefined ? 1 : Math.min(description.copiedShare, 0.99));
  };
  await Promise.all(context.replicas.among([...asked]).map(ask));
  // One that is rebuilding may still need the member that leaves.
  const isSound = (memberId: string, move: Move): boolean =>
    shares.get(memberId) === 1 &&
    partitionsOf(move).every((partition) => context.replicas.of(memberId)?.serves(partition));
  return {
    copiedShare: Math.min(1, ...[...gainers].map((memberId) => shares.get(memberId) ?? 0)),
    areReady: moves.every((move) => hasEnough(move, (memberId) => isSound(memberId, move))),
  };
}

/**
 * Makes it safe to go by the new replicas alone. First, so many old replicas must know of the switch that no majority can be had
 * without one, which tells any node that still goes by the old ring. Then the new replicas must apply all that is in the log, which
 * has every write that was confirmed before. False if too few can be reached yet.
 */
export async function sealOldRing(
  placement: Placement,
  signal: AbortSignal,
  context: Context,
): Promise<boolean> {
  const { replicas, mutationLog } = context;
  const ring = placement.ring!;
  const moves = movesOf(placement, context);
  const knowing = new Set<string>();
  const tell = async (replica: Replica): Promise<void> => {
    await inTime((deadline) => replica.call('storage.adoptRing', ring, deadline), signal);
    knowing.add(replica.memberId);
  };
  await Promise.allSettled(replicas.up.map(tell));
  // Whoever removes a member that is down vouches that it is dead.
  const { leaving } = ring.change!;
  if (leaving !== undefined && !replicas.of(leaving)) knowing.add(leaving);
  const isSealed = ({ replicas: old }: Move): boolean =>
    old.filter((id) => !knowing.has(id)).length < requiredOf('majority', old.length);
  if (!moves.every(isSealed)) return false;

  const logEnds = await mutationLog.ends(signal);
  const isHandedOver = async (move: Move): Promise<boolean> => {
    const ends = new Map(partitionsOf(move).map((partition) => [partition, logEnds.get(partition)!]));
    const reached = new Set<string>();
    const confirm = async (replica: Replica, until: AbortSignal): Promise<void> => {
      const { offsets } = await replica.confirm({ ends, ringVersion: ring.version }, until);
      if ([...ends].every(([partition, end]) => offsets.get(partition)! >= end))
        reached.add(replica.memberId);
    };
    await Promise.allSettled([
      ...replicas.among(move.gainers).map((replica) => confirm(replica, signal)),
      ...replicas
        .among(move.neededStayers > 0 ? move.stayers : [])
        .map((replica) => inTime((deadline) => confirm(replica, deadline), signal)),
    ]);
    return hasEnough(move, (memberId) => reached.has(memberId));
  };
  return (await Promise.all(moves.map(isHandedOver))).every(Boolean);
}

function hasEnough({ gainers, stayers, neededStayers }: Move, has: (memberId: string) => boolean): boolean {
  return gainers.every(has) && stayers.filter(has).length >= neededStayers;
}

function inTime<Answer>(
  call: (deadline: AbortSignal) => Promise<Answer>,
  signal: AbortSignal,
): Promise<Answer> {
  return withDeadline(
    PATIENCE_MILLIS,
    () => new UnavailableError('The node is slow to answer'),
    call,
    signal,
  );
}
