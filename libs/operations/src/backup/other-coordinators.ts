import type { OperationRecord } from '@varve/catalog';
import { rest } from '@varve/cluster';
import type { OperationContext } from '../context';
import type { Task } from '../operation-type';

// A node's locks hold only among its own operations, and which node coordinates changes when one comes or goes.

const TYPES = ['backup', 'restore', 'remove-backup'];
const POLL_MILLIS = 500;

type Context = Pick<OperationContext, 'catalog' | 'memberId' | 'replicas'>;

/** Waits for the earlier backups, restores and removals that other nodes are running. It passes over a node that is down. */
export async function awaitOtherCoordinators(task: Task, context: Context): Promise<void> {
  const isAhead = (record: OperationRecord): boolean =>
    isElsewhere(record, context) && context.replicas.of(record.memberId!) !== undefined;
  for (;;) {
    const newestFirst = await context.catalog.operations.list();
    if (!newestFirst.slice(newestFirst.findIndex(({ id }) => id === task.id)).some(isAhead)) return;
    task.enter('WAIT', 0);
    await rest(POLL_MILLIS, task.signal);
  }
}

/** Even on a node that seems to be down, since it may only be cut off from this one. */
export async function mayRunElsewhere(context: Context): Promise<boolean> {
  return (await context.catalog.operations.list()).some(
    (record) => record.state === 'RUNNING' && isElsewhere(record, context),
  );
}

/** For the sign of a purge. */
export function nodeTagOf({ memberId }: Pick<OperationContext, 'memberId'>): number {
  return parseInt(memberId.slice(0, 8), 16);
}

function isElsewhere({ type, memberId, completionTime }: OperationRecord, context: Context): boolean {
  return (
    TYPES.includes(type) && completionTime === null && memberId !== null && memberId !== context.memberId
  );
}
