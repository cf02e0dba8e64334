import { type Placement, type Replica, requiredOf, UnavailableError, withDeadline } from '@varve/cluster';
import { partitionsOf } from '@varve/ring';
import type { OperationContext } from '../context';
import { NodeError } from '../parts/on-each-node';

const PATIENCE_MILLIS = 2000;

type Context = Pick<OperationContext, 'replicas' | 'mutationLog'>;

/** The members that the change under way gives log partitions to. */
export function gainersOf({ ranges }: Placement): string[] {
  return [
    ...new Set(ranges.flatMap(({ replicas, next = [] }) => next.filter((id) => !replicas.includes(id)))),
  ];
}

/** They copy by themselves, as soon as they hear of the change. Throws if one never can. */
export async function askGainers(
  placement: Placement,
  signal: AbortSignal,
  { replicas }: Context,
): Promise<{ copiedShare: number; areServing: boolean }> {
  const reports = await Promise.all(
    gainersOf(placement).map(async (memberId) => {
      const replica = replicas.of(memberId);
      if (!replica) return { share: 0, isServing: false };
      const description = await inTime((deadline) => replica.call('storage.describe', -1, deadline), signal);
      if (description.isHopeless && description.ring?.version === placement.version)
        throw new NodeError(placement.nameOf(memberId), description.trouble!);
      const gained = gainedBy(memberId, placement);
      const share = gained.every((partition) => replica.holds(partition))
        ? 1
        : (description.copiedShare ?? 0);
      return { share, isServing: gained.every((partition) => replica.serves(partition)) };
    }),
  );
  return {
    copiedShare: Math.min(1, ...reports.map(({ share }) => share)),
    areServing: reports.every(({ isServing }) => isServing),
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
  { replicas, mutationLog }: Context,
): Promise<boolean> {
  const ring = placement.ring!;
  const knowing = new Set<string>();
  const tell = async (replica: Replica): Promise<void> => {
    await inTime((deadline) => replica.call('storage.adoptRing', ring, deadline), signal);
    knowing.add(replica.memberId);
  };
  await Promise.allSettled(replicas.up.map(tell));
  // Whoever removes a member that is down vouches that it is dead.
  const { leaving } = ring.change!;
  if (leaving !== undefined && !replicas.of(leaving)) knowing.add(leaving);
  const isSealed = (old: readonly string[]): boolean =>
    old.filter((id) => !knowing.has(id)).length < requiredOf('majority', old.length);
  if (!placement.ranges.every(({ replicas: old, next }) => !next || isSealed(old))) return false;

  const ends = await mutationLog.ends(signal);
  const reached = await Promise.all(
    gainersOf(placement).map(async (memberId) => {
      const request = { ends, ringVersion: ring.version };
      const confirmed = await replicas.of(memberId)?.confirm(request, signal);
      return gainedBy(memberId, placement).every(
        (partition) => (confirmed?.offsets.get(partition) ?? -1) >= ends.get(partition)!,
      );
    }),
  );
  return reached.every(Boolean);
}

function gainedBy(memberId: string, { ranges }: Placement): number[] {
  return ranges
    .filter(({ replicas, next }) => next?.includes(memberId) && !replicas.includes(memberId))
    .flatMap(partitionsOf);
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
