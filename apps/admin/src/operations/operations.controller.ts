import { Controller, Delete, Get, HttpCode, Param, Post, Query, Req, Res } from '@nestjs/common';
import { CLUSTER } from '@varve/auth';
import type { OperationRecord } from '@varve/catalog';
import { Caller } from '@varve/cluster';
import { checked, Needs, readJson, Who } from '@varve/http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { OperationsService } from './operations.service';

type OperationView = Omit<OperationRecord, 'request' | 'memberId'> & { readonly node: unknown };

const repeatable = z
  .union([z.string(), z.array(z.string())])
  .optional()
  .transform((values) => [values ?? []].flat().map((value) => value.toLowerCase()));
export const listQuery = z.object({ type: repeatable, state: repeatable });

@Controller('operations')
export class OperationsController {
  constructor(private readonly operations: OperationsService) {}

  @Post()
  @Needs('EXECUTE', CLUSTER)
  async submit(
    @Who() caller: Caller,
    @Req() request: FastifyRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<OperationView> {
    const operation = await this.operations.submit(await readJson(request), caller);
    await caller.recordChange(
      `Began the operation ${operation.id}, ${operation.type}: ${JSON.stringify(operation.request)}`,
    );
    void reply.header('location', `/operations/${operation.id}`);
    return viewOf(operation);
  }

  @Get()
  @Needs('DESCRIBE', CLUSTER)
  async list(@Query() query: unknown): Promise<OperationView[]> {
    const wanted = checked(listQuery, query);
    const matches = (values: string[], value: string): boolean =>
      values.length === 0 || values.includes(value.toLowerCase());
    const operations = await this.operations.list();
    return operations
      .filter(({ type, state }) => matches(wanted.type, type) && matches(wanted.state, state))
      .map(viewOf);
  }

  @Get(':id')
  @Needs('DESCRIBE', CLUSTER)
  async show(@Param('id') id: string): Promise<OperationView> {
    return viewOf(await this.operations.get(id));
  }

  @Delete(':id')
  @HttpCode(202)
  @Needs('EXECUTE', CLUSTER)
  async cancel(@Who() caller: Caller, @Param('id') id: string): Promise<OperationView> {
    const operation = await this.operations.cancel(id, caller);
    if (operation.completionTime === null) await caller.recordChange(`Cancelled the operation ${id}`);
    return viewOf(operation);
  }
}

/** As in Icarus, the request's fields stand beside the operation's own. */
function viewOf({ request, memberId, ...operation }: OperationRecord): OperationView {
  return { ...request, ...operation, node: request.node ?? memberId };
}
