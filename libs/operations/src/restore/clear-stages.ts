import { join } from 'node:path';
import type { Transaction } from '@varve/catalog';
import { rest, UnavailableError, unlessAborted } from '@varve/cluster';
import { partitionsOf } from '@varve/ring';
import type { SchemaChange } from '@varve/schema';
import type { OperationContext } from '../context';
import { onEachShard } from '../tables/each-shard';
import { removeFolder } from '../work-folders';

/*
 * A node that has filled a stage and lost the coordinator cannot tell whether the commit is still to come. So it does not
 * guess: it records a schema change that abandons the restore. The catalog orders the two, and the first one counts.
 */

const FIRST_RETRY_MILLIS = 1000;
const MAX_RETRY_MILLIS = 60_000;

type Context = Pick<
  OperationContext,
  'folders' | 'schemas' | 'shards' | 'catalog' | 'memberId' | 'ring' | 'lifetime' | 'logger'
>;
type Fate = Extract<SchemaChange, { kind: 'restore' | 'abandon-restore' }>;

/** Undefined while the restore may yet take effect. */
export async function fateOf(
  id: string,
  { schemaChanges }: Pick<Transaction, 'schemaChanges'>,
): Promise<Fate | undefined> {
  return (await schemaChanges.all())
    .map(({ change }) => change)
    .find(
      (change): change is Fate =>
        (change.kind === 'restore' || change.kind === 'abandon-restore') && change.id === id,
    );
}

/** Removes a restore's stage, once no shard here can need it again. A restore that has not taken effect then never will. */
export async function clearStage(id: string, context: Context): Promise<void> {
  const { folders, schemas, shards, lifetime } = context;
  if ((await settle(id, context)).kind === 'restore') {
    await unlessAborted(schemas.finishIntents(), lifetime.stopping);
    requireOpenShards(context);
    await shards.appliedAll(lifetime.stopping);
    await onEachShard(shards, (shardId) => shards.flush(shardId));
  }
  await removeFolder(join(folders.stages, id));
}

/** The same for stages that no operation looks after. It tries until it succeeds or the node stops, and never rejects. */
export async function clearStages(ids: readonly string[], context: Context): Promise<void> {
  const { lifetime, logger } = context;
  const left = [...ids];
  for (let restMillis = FIRST_RETRY_MILLIS; left.length > 0 && !lifetime.stopping.aborted;) {
    try {
      await clearStage(left[0], context);
      left.shift();
    } catch (error) {
      if (!lifetime.stopping.aborted)
        logger.warn(`The files of the restore ${left[0]} stay for now: ${(error as Error).message}`);
      await rest(restMillis, lifetime.stopping);
      restMillis = Math.min(2 * restMillis, MAX_RETRY_MILLIS);
    }
  }
}

/** One that is closed may have a checkpoint from before the restore. */
function requireOpenShards({ shards, ring, memberId }: Context): void {
  const open = new Set(shards.ids.flatMap((shardId) => partitionsOf(shards.runOf(shardId)!)));
  const closed = ring.current.heldBy(memberId).find((partition) => !open.has(partition));
  if (closed !== undefined) throw new UnavailableError(`No shard is open for log partition ${closed}`);
}

async function settle(id: string, { schemas, catalog, memberId, lifetime }: Context): Promise<Fate> {
  for (;;) {
    const { version } = schemas.current;
    const fate = await fateOf(id, catalog);
    if (fate) return fate;
    // Any change since may be the commit, or another node's abandonment.
    await schemas.change(
      (schema) => (schema.version === version ? { kind: 'abandon-restore', id, memberId } : undefined),
      lifetime.stopping,
    );
  }
}
