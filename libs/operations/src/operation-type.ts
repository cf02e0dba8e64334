import type { Permission, Resource } from '@varve/auth';
import type { OperationRecord } from '@varve/catalog';
import type { z } from 'zod';
import type { OperationContext } from './context';
import type { Locks } from './locks';

/** All that there is to a type of operation. Its validation, its API schema and its form in the console follow from this. */
export interface OperationType<Fields extends z.ZodObject = z.ZodObject> {
  readonly type: string;
  readonly description: string;
  /** Loose, since Icarus's clients send fields that mean nothing here. */
  readonly fields: Fields;
  readonly response?: z.ZodObject;
  /**
   * Where it runs. `cluster`: on the one node that coordinates all such, so that their locks hold. `node`: on one storage node.
   * `each`: the same, or on them all in a global request.
   */
  readonly scope: 'cluster' | 'node' | 'each';
  /** If the node that it names is down, another runs it. */
  readonly runsForAbsentNode?: boolean;
  /** After a stop or a crash, its node plans and runs it again, under the same id. */
  readonly resumes?: boolean;
  /** It can read or replace any table, or the roles. */
  readonly isForSuperusers?: boolean;
  /** Clients ask before they send it, and a field that nobody knows is refused. */
  readonly isDestructive?: boolean;
  /** Beyond the right to run operations. */
  needs?(fields: z.output<Fields>): readonly [Permission, Resource];
  /** Throws to refuse the request. It is quick, and changes nothing. */
  plan(
    fields: z.output<Fields>,
    context: OperationContext,
    requester: string | undefined,
  ): Plan | Promise<Plan>;
  /** Whether one that was cut off had already passed the step that makes it count. */
  tookEffect?(record: OperationRecord, context: OperationContext): Promise<boolean>;
}

export interface Plan {
  readonly locks?: Locks;
  /** Resolves with the response. Each member of an `AggregateError` becomes one of the operation's errors. */
  run(task: Task): Promise<object | void>;
}

/** One operation, as its own work sees it. */
export interface Task {
  readonly id: string;
  readonly requester: string | undefined;
  /** Aborts when it is cancelled, or the node stops. */
  readonly signal: AbortSignal;
  /**
   * Begins a phase, at whose end the progress will be `until`. `doneShare` is asked how far the phase has got.
   * Throws if the signal has aborted.
   */
  enter(phase: string, until: number, doneShare?: () => number): void;
}

/** It only lets the compiler infer the fields. */
export function operationType<Fields extends z.ZodObject>(
  declared: OperationType<Fields>,
): OperationType<Fields> {
  return declared;
}
