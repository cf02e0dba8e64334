import { Inject, Injectable } from '@nestjs/common';
import type { Catalog, OperationRecord } from '@varve/catalog';
import {
  type Caller,
  CATALOG,
  InvalidRequestError,
  NotFoundError,
  Replicas,
  UnavailableError,
} from '@varve/cluster';
import { checked } from '@varve/http';
import { KEPT_MILLIS, OPERATION_TYPES } from '@varve/operations';
import { z } from 'zod';
import { OperationRouter } from './operation-router';

/** It is stored, and comes back in every list. */
const MAX_REQUEST_CHARS = 256 * 1024;
const MAX_DEPTH = 16;

const typed = z.looseObject({ type: z.enum([...OPERATION_TYPES.keys()]) });

/** Checks requests for operations and hands them to a storage node. Their records come from the catalog. */
@Injectable()
export class OperationsService {
  constructor(
    private readonly router: OperationRouter,
    private readonly replicas: Replicas,
    @Inject(CATALOG) private readonly catalog: Catalog,
  ) {}

  async submit(body: unknown, caller: Caller): Promise<OperationRecord> {
    const { type, ...fields } = checked(typed, body);
    if (!isModest(fields))
      throw new InvalidRequestError(
        `A request has at most ${MAX_REQUEST_CHARS / 1024} KiB, and ${MAX_DEPTH} levels of nesting`,
      );
    const declared = OPERATION_TYPES.get(type)!;
    requireRightTo(type, caller);
    const valid = checked(declared.fields, fields);
    const need = declared.needs?.(valid);
    if (need) caller.require(...need);
    const routed = this.router.route(declared, fields);
    return routed.replica.call('storage.submit', { type, fields: routed.fields, requester: caller.name });
  }

  async cancel(id: string, caller: Caller): Promise<OperationRecord> {
    const operation = await this.get(id);
    requireRightTo(operation.type, caller);
    if (operation.completionTime !== null) return operation;
    const replica = this.replicas.of(operation.memberId!);
    if (!replica) throw new UnavailableError('The storage node that runs the operation is down');
    await replica.call('storage.cancel', id);
    return operation;
  }

  /** Newest first. */
  async list(): Promise<OperationRecord[]> {
    return (await this.catalog.operations.list()).filter(isCurrent);
  }

  async get(id: string): Promise<OperationRecord> {
    const operation = await this.catalog.operations.get(id);
    if (operation && isCurrent(operation)) return operation;
    throw new NotFoundError(`There is no operation ${JSON.stringify(id)}`);
  }
}

function requireRightTo(type: string, caller: Caller): void {
  if (OPERATION_TYPES.get(type)?.isForSuperusers && !caller.isUnrestricted)
    throw caller.refusal(`Only a superuser may run or cancel the operation ${type}`);
}

function isModest(fields: object): boolean {
  const isShallow = (value: unknown, depth: number): boolean =>
    typeof value !== 'object' ||
    value === null ||
    (depth < MAX_DEPTH && Object.values(value).every((member) => isShallow(member, depth + 1)));
  return isShallow(fields, 0) && JSON.stringify(fields).length <= MAX_REQUEST_CHARS;
}

function isCurrent({ completionTime }: OperationRecord): boolean {
  return completionTime === null || Date.now() - Date.parse(completionTime) < KEPT_MILLIS;
}
