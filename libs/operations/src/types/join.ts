import { z } from 'zod';
import { operationType } from '../operation-type';
import { isMember, planJoin } from '../ring/joining';

export const join = operationType({
  type: 'join',
  scope: 'node',
  resumes: true,
  description:
    'Gives a new storage node its tokens, and has it copy its ranges. A node begins this by itself when it first starts.',
  fields: z.looseObject({}),
  isForSuperusers: true,
  plan: (_, context) => planJoin(undefined, context),
  tookEffect: ({ memberId }, context) => Promise.resolve(isMember(memberId, context)),
});
