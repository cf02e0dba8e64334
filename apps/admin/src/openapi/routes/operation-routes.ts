import { OPERATION_TYPES, type OperationType } from '@varve/operations';
import { z } from 'zod';
import { listQuery } from '../../operations/operations.controller';
import { described, json, named, ok, type RouteGroup, time } from '../route';

const TYPES = [...OPERATION_TYPES.values()];

const NODE = "A member's id, the start of its id, or its peer address.";
/** The fields by which a request is routed, whatever its type. */
const ROUTING_BY_SCOPE: Record<OperationType['scope'], z.ZodRawShape> = {
  cluster: { node: z.string().optional().describe('It has no effect: one node coordinates this type.') },
  node: { node: z.string().optional().describe(`${NODE} Unset, the node that is asked.`) },
  each: {
    node: z
      .string()
      .optional()
      .describe(`${NODE} Unset, the node that is asked, or all if that has no storage.`),
    globalRequest: z
      .union([z.boolean(), z.enum(['true', 'false'])])
      .optional()
      .describe('Whether it runs on every storage node.'),
  },
};

/** `operation-forms.ts` makes the console's form and `varve operations run` from this. */
const request = z
  .union(
    TYPES.map(({ type, description, fields, scope, isDestructive, isForSuperusers }) =>
      fields.safeExtend({ ...ROUTING_BY_SCOPE[scope], ...fields.shape, type: z.literal(type) }).meta({
        title: type,
        description: isForSuperusers ? `${description} Only a superuser may start it.` : description,
        'x-destructive': isDestructive,
        'x-scope': scope,
      }),
    ),
  )
  .meta({ id: 'OperationRequest', examples: [{ type: 'flush' }] });

const response = z
  .union(TYPES.flatMap(({ type, response }) => response?.meta({ title: type }) ?? []))
  .meta({ id: 'OperationResponse', description: 'The result, in the form that has the type as its title.' });

const operation = z
  .looseObject({
    id: z.string().meta({ format: 'uuid' }),
    type: z.enum([...OPERATION_TYPES.keys()]),
    node: z
      .string()
      .nullable()
      .describe(
        'The id of the member that the request named, or else of the one that runs or coordinates it.',
      ),
    state: z.enum(['PENDING', 'RUNNING', 'COMPLETED', 'FAILED', 'CANCELLED']),
    progress: z.number().min(0).max(1).describe('It is 1 only once the operation has completed.'),
    phase: named('What it is doing now.', 'DOWNLOAD').nullable(),
    errors: z.array(z.object({ source: named('The host that failed.', 'db-1'), message: z.string() })),
    response: response.nullable().describe('Null until it has completed, and for a type that has no result.'),
    creationTime: time,
    startTime: time.nullable(),
    completionTime: time.nullable(),
  })
  .meta({ id: 'Operation', description: "The request's fields stand beside these." });

const BY_ID = {
  path: '/operations/{id}',
  parameters: { path: z.object({ id: z.string().describe('From the reply that started it.') }) },
  refusals: { 404: 'There is no such operation, or it finished more than an hour ago.' },
};

export const OPERATION_ROUTES: RouteGroup = {
  name: 'Operations',
  description: 'Work that runs in the background. A finished operation is kept for an hour, across restarts.',
  routes: [
    {
      id: 'submitOperation',
      method: 'post',
      path: '/operations',
      summary: 'Start an operation',
      description:
        'A type that can destroy data, or stop writes, is marked `x-destructive`. `x-scope` says where it runs: once for the `cluster`, on one `node`, or on `each` that is asked for.',
      body: json(request),
      reply: {
        status: 201,
        description: 'It has begun, or waits for its turn.',
        content: json(operation),
        headers: { Location: 'Where to ask how far it has got.' },
      },
      refusals: { 400: 'The type is unknown, or a field is wrong. The message names the field.' },
    },
    {
      id: 'listOperations',
      method: 'get',
      path: '/operations',
      summary: 'List the operations',
      parameters: {
        query: described(listQuery, {
          type: 'Of that type. May be repeated.',
          state: 'In that state. May be repeated.',
        }),
      },
      reply: ok('Newest first.', z.array(operation)),
    },
    {
      id: 'getOperation',
      method: 'get',
      summary: 'Show an operation',
      ...BY_ID,
      reply: ok('The operation.', operation),
    },
    {
      id: 'cancelOperation',
      method: 'delete',
      summary: 'Cancel an operation',
      description: 'One that has finished stays as it is.',
      ...BY_ID,
      reply: {
        status: 202,
        description: 'The operation, which may take a while to stop, and may yet complete.',
        content: json(operation),
      },
    },
  ],
};
