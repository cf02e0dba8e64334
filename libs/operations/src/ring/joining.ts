import { ConflictError } from '@varve/cluster';
import type { OperationContext } from '../context';
import type { Plan } from '../operation-type';
import type { Intent } from './next-ring';
import { RingChanger } from './ring-change';

/** This node's changes of the ring go one at a time. */
export const MEMBERSHIP = 'membership';

export function selfAsMember({
  memberId,
  settings,
  nodes,
}: Pick<OperationContext, 'memberId' | 'settings' | 'nodes'>): NonNullable<Intent['joining']> {
  return { id: memberId, rack: settings.rack, address: nodes.self.peerAddress };
}

export function isMember(memberId: string | null, { ring }: Pick<OperationContext, 'ring'>): boolean {
  return memberId !== null && ring.current.isMember(memberId);
}

export function planJoin(leaving: string | undefined, context: OperationContext): Plan {
  if (isMember(context.memberId, context))
    throw new ConflictError('The node is a member of the ring already');
  if (context.shards.hasLeft)
    throw new ConflictError('The node has left the ring. To join again, it needs an empty data folder.');
  const intent = { joining: selfAsMember(context), leaving };
  return { locks: { exclusive: [MEMBERSHIP] }, run: (task) => new RingChanger(intent, task, context).run() };
}
