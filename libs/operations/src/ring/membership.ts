import { ClusterMismatchError } from '@varve/cluster';
import type { OperationContext } from '../context';
import type { OperationRunner } from '../runner';
import { isMember, selfAsMember } from './joining';
import { firstRing, settledRing } from './next-ring';

/**
 * At the start, before the shards open: founds the ring if there is none, and brings this member's record up to date. Says
 * whether it founded it.
 */
export async function takeUpPlace(context: OperationContext): Promise<boolean> {
  const { ring, cluster, settings } = context;
  const self = selfAsMember(context);
  if (
    !ring.current.ring &&
    (await ring.replace(ring.current, firstRing(self, cluster.grid, settings['cluster.replication_factor'])))
  )
    return true;

  const { current } = ring;
  const stored = current.ring!;
  cluster.checkReplicationFactor(stored, settings);
  const known = current.members.find(({ id }) => id === self.id);
  if (!known || (known.rack === self.rack && known.address === self.address)) return false;
  if (known.rack !== self.rack && current.members.length > 1) {
    throw new ClusterMismatchError(
      `This node joined in rack "${known.rack}", which cannot change to "${self.rack}". Decommission it, and add it again.`,
    );
  }
  const updated = <Member extends { id: string }>(members: readonly Member[]): Member[] =>
    members.map((member) => (member.id === self.id ? { ...member, ...self } : member));
  const next =
    known.rack === self.rack
      ? {
          ...stored,
          members: updated(stored.members),
          change: stored.change && { ...stored.change, members: updated(stored.change.members) },
        }
      : settledRing(stored, updated(stored.members), cluster.grid);
  return (await ring.replace(current, next)) ? false : takeUpPlace(context);
}

/** Resolves once the node is a member, or its join has been cancelled. Throws if it cannot become one. */
export async function joinRing(
  runner: Pick<OperationRunner, 'submit' | 'outcomesOf'>,
  context: OperationContext,
): Promise<void> {
  const { ring, settings, memberId, logger, lifetime } = context;
  if (isMember(memberId, context)) return;
  const begin = async (): ReturnType<OperationRunner['submit']> => {
    // Nothing else can be listening at this node's own address.
    const predecessor = ring.current.memberNamed(selfAsMember(context).address, { except: memberId });
    const replaces =
      settings['cluster.replace'] ??
      (predecessor && isMember(predecessor.id, context) ? predecessor.id : undefined);
    if (replaces !== undefined && !ring.current.memberNamed(replaces, { except: memberId }))
      throw new ClusterMismatchError(
        `cluster.replace: ${JSON.stringify(replaces)} names no one member. They are ${ring.current.roster}.`,
      );
    logger.info(replaces === undefined ? 'Joining the ring' : `Taking the place of the member ${replaces}`);
    return runner.submit(
      replaces === undefined ? { type: 'join', fields: {} } : { type: 'replace', fields: { replaces } },
    );
  };
  const { state, errors } = await (runner.outcomesOf(['join', 'replace']).at(0) ?? (await begin()).outcome);
  lifetime.stopping.throwIfAborted();
  if (state === 'CANCELLED')
    logger.warn('The join was cancelled. Stop the node: it would join at its next start.');
  if (state === 'FAILED')
    throw new ClusterMismatchError(`This node cannot join the cluster. ${errors[0].message}`);
}
