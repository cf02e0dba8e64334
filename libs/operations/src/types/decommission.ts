import { ConflictError, InvalidRequestError } from '@varve/cluster';
import { z } from 'zod';
import type { OperationContext } from '../context';
import { operationType, type Task } from '../operation-type';
import { MEMBERSHIP } from '../ring/joining';
import { membersAfter } from '../ring/next-ring';
import { RingChanger } from '../ring/ring-change';
import { flag } from '../tables/table-fields';

export const decommission = operationType({
  type: 'decommission',
  scope: 'node',
  resumes: true,
  runsForAbsentNode: true,
  description:
    'Takes a storage node off the ring, once the others have copied its ranges. It also removes one that is dead.',
  fields: z.looseObject({
    node: z.string().nullish().describe('Its id or peer address. Without it, the node that is asked.'),
    force: flag.describe('Also when fewer nodes than the replication factor would be left.'),
  }),
  isForSuperusers: true,
  isDestructive: true,
  plan({ node, force }, context) {
    const { current } = context.ring;
    const leaving = current.memberNamed(node ?? context.memberId)?.id;
    if (leaving === undefined) throw new InvalidRequestError('The node is not a member of the ring');
    if (current.stateOf(leaving) === 'joining') {
      if (context.replicas.of(leaving))
        throw new ConflictError('The node is still joining. Cancel that operation instead.');
      return { run: (task) => abandonJoin(leaving, task, context) };
    }
    const intent = { leaving, isForced: force ?? false };
    // For a quick refusal. It is asked again when the change's turn comes.
    if (current.stateOf(leaving) !== 'leaving') membersAfter(intent, current.ring!, context.cluster.grid);
    return {
      locks: { exclusive: [MEMBERSHIP] },
      run: (task) => new RingChanger(intent, task, context).run(),
    };
  },
  tookEffect: ({ request: { node }, memberId }, { ring }) =>
    Promise.resolve(ring.current.memberNamed(typeof node === 'string' ? node : memberId!) === undefined),
});

async function abandonJoin(memberId: string, task: Task, { ring }: OperationContext): Promise<void> {
  task.enter('SWITCH', 1);
  while (ring.current.stateOf(memberId) === 'joining')
    await ring.replace(ring.current, { ...ring.current.ring!, change: undefined });
}
