import { InvalidRequestError } from '@varve/cluster';
import { z } from 'zod';
import { operationType } from '../operation-type';
import { isMember, planJoin } from '../ring/joining';

export const replace = operationType({
  type: 'replace',
  scope: 'node',
  resumes: true,
  description:
    "Gives a new storage node a dead member's tokens, and has it copy those ranges. A node begins this by itself, by cluster.replace.",
  fields: z.looseObject({ replaces: z.string().min(1).describe("The dead member's id or peer address.") }),
  isForSuperusers: true,
  isDestructive: true,
  plan({ replaces }, context) {
    const dead = context.ring.current.memberNamed(replaces, { except: context.memberId });
    if (!dead)
      throw new InvalidRequestError(
        `"replaces": ${JSON.stringify(replaces)} names no one member. They are ${context.ring.current.roster}.`,
      );
    return planJoin(dead.id, context);
  },
  tookEffect: ({ memberId }, context) => Promise.resolve(isMember(memberId, context)),
});
