import { ConflictError, type Placement } from '@varve/cluster';
import { runsOf } from '@varve/ring';
import type { Share } from '../backup/crew';
import type { OperationContext } from '../context';
import { NodeError } from '../parts/on-each-node';

/** What each member holds. Throws unless all are up, since one without a stage could not follow the switch. */
export function sharesOfAll(ring: Placement, { replicas }: Pick<OperationContext, 'replicas'>): Share[] {
  const absences = ring.members
    .filter(({ id }) => !replicas.of(id))
    .map(({ id }) => ring.nameOf(id))
    .map(
      (name) =>
        new NodeError(
          name,
          `A restore needs every member, and ${name} is down. Start it, replace it or decommission it.`,
        ),
    );
  if (absences.length > 0) throw new AggregateError(absences, absences[0].message);
  return ring.members.map(({ id }) => ({ replica: replicas.of(id)!, runs: runsOf(ring.heldBy(id)) }));
}

export function refuseChangingRing(ring: Placement): void {
  const changing = ring.members.filter(({ id }) => ring.stateOf(id) !== 'normal');
  if (changing.length === 0) return;
  const changes = changing.map(({ id }) => `${ring.nameOf(id)} is ${ring.stateOf(id)}`);
  throw new ConflictError(
    `A restore must wait until the ring has finished its change: ${changes.join(', and ')}`,
  );
}

/** A new version alone is no change: a member that starts at another address makes one. */
export function refuseChangedRing(before: Placement, now: Placement): void {
  refuseChangingRing(now);
  const layoutOf = ({ ranges }: Placement): string =>
    JSON.stringify(ranges.map(({ first, replicas }) => [first, replicas]));
  if (layoutOf(before) !== layoutOf(now))
    throw new ConflictError(
      'The members changed during the restore, so nothing was restored. Ask for it again.',
    );
}
