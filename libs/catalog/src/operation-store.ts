import { In, LessThan } from 'typeorm';
import type { Database } from './database';
import { OperationEntity } from './entities/operation.entity';
import { isStorableText } from './storable-text';

export type OperationState = OperationEntity['state'];

export interface OperationError {
  source: string;
  message: string;
}

/** Times are ISO 8601, and come back in UTC with milliseconds. */
export interface OperationRecord {
  id: string;
  type: string;
  /** Of the storage node that runs it. */
  memberId: string | null;
  request: Record<string, unknown>;
  state: OperationState;
  /** From 0 to 1. */
  progress: number;
  /** What it is doing, or was when it failed. */
  phase: string | null;
  response: object | null;
  errors: OperationError[];
  creationTime: string;
  startTime: string | null;
  completionTime: string | null;
}

const FINISHED: OperationState[] = ['COMPLETED', 'FAILED', 'CANCELLED'];

export class OperationStore {
  constructor(private readonly database: Database) {}

  /** Adds the operation or replaces it, as it is at the call. */
  async save(operation: OperationRecord): Promise<void> {
    const { id, type, state, progress, phase, response, startTime, completionTime } = operation;
    const row = {
      id,
      type,
      memberId: operation.memberId,
      requestJson: JSON.stringify(operation.request),
      state,
      progress,
      phase,
      responseJson: response && JSON.stringify(response),
      errors: operation.errors.map(({ source, message }) => ({ source, message })),
      creationTime: sortable(operation.creationTime),
      startTime: startTime && sortable(startTime),
      completionTime: completionTime && sortable(completionTime),
    };
    await this.database.write(async (manager) => {
      const { affected } = await manager.update(OperationEntity, { id }, row);
      if (affected === 0) await manager.insert(OperationEntity, row);
    });
  }

  async get(id: string): Promise<OperationRecord | undefined> {
    if (!isStorableText(id)) return undefined;
    const found = await this.database.read((manager) => manager.findOneBy(OperationEntity, { id }));
    return found ? toRecord(found) : undefined;
  }

  /** Newest first. */
  async list(): Promise<OperationRecord[]> {
    const order = { creationTime: 'DESC', sequence: 'DESC' } as const;
    return (await this.database.read((manager) => manager.find(OperationEntity, { order }))).map(toRecord);
  }

  async removeFinishedBefore(time: Date): Promise<void> {
    const finished = { state: In(FINISHED), completionTime: LessThan(time.toISOString()) };
    await this.database.write((manager) => manager.delete(OperationEntity, finished));
  }
}

/** In this one form, times compare as text. */
function sortable(time: string): string {
  return new Date(time).toISOString();
}

function toRecord(entity: OperationEntity): OperationRecord {
  const { id, type, state, progress, phase, errors, creationTime, startTime, completionTime } = entity;
  const response = JSON.parse(entity.responseJson ?? 'null') as object | null;
  const request = JSON.parse(entity.requestJson) as Record<string, unknown>;
  return {
    id,
    type,
    memberId: entity.memberId,
    request,
    state,
    progress,
    phase,
    response,
    errors,
    creationTime,
    startTime,
    completionTime,
  };
}
