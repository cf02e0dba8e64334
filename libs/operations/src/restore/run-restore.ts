import { BackupError, type Location, type TransferLimits } from '@varve/backup';
import { type Placement, UnavailableError } from '@varve/cluster';
import { Schema } from '@varve/schema';
import { z } from 'zod';
import { Crew } from '../backup/crew';
import { Entities, narrowed } from '../backup/entities';
import { withRepository } from '../backup/location-fields';
import { awaitOtherCoordinators } from '../backup/other-coordinators';
import type { OperationContext } from '../context';
import type { Task } from '../operation-type';
import { commit, type CommitOrder, type Prepared, type Switched } from './commit';
import { findBackup, type Found, type Search } from './find-backup';
import { refuseChangedRing, refuseChangingRing, sharesOfAll } from './members';
import { rebuildState } from './rebuild-state';
import { type RestorePart, restorePart } from './restore-part';
import { readCommits, rewoundSources } from './rewound-sources';

/** The progress when all is ready for the switch. */
const PREPARED = 0.9;

export interface RestoreOrder extends Search, CommitOrder {
  /** The first that has any backup is used. */
  readonly locations: readonly Location[];
  readonly limits: TransferLimits;
  /** For a client that asks for Icarus's phases one by one. */
  readonly onlyPhase: 'INIT' | 'DOWNLOAD' | 'TRUNCATE' | 'IMPORT' | 'CLEANUP' | undefined;
}

export const restored = z.object({
  name: z.string().describe('Of the backup.'),
  time: z.iso.datetime().describe('The moment that the tables are back at.'),
  tables: z.array(z.string()),
  sources: z.array(z.string()).describe('Those that went back with their tables.'),
  notes: z.array(z.string()),
});

type OrderAt = RestoreOrder & {
  readonly location: string;
  readonly crew: Crew<RestorePart>;
  /** By which the crew has its shares. */
  readonly placement: Placement;
};
type Restored = z.output<typeof restored>;

export async function runRestore(
  order: RestoreOrder,
  task: Task,
  context: OperationContext,
): Promise<Restored | undefined> {
  const { health, lifetime, ring } = context;
  context.drain.refuseWrites();
  // A table is never empty between the old data and the new: IMPORT truncates it in the same step.
  if (order.onlyPhase === 'INIT' || order.onlyPhase === 'TRUNCATE') return undefined;
  await awaitOtherCoordinators(task, context);
  await ring.refresh();
  const placement = ring.current;
  const parts = { order: { id: task.id, limits: order.limits }, shares: sharesOfAll(placement, context) };
  const dropDownloads = (crew: Crew<RestorePart>): Promise<unknown> =>
    crew.each(({ part }) => part.call('dropDownloads'));
  if (order.onlyPhase === 'CLEANUP')
    return Crew.lend(restorePart, parts, task, context, dropDownloads).then(() => undefined);
  refuseChangingRing(placement);
  if (health.outage !== undefined)
    throw new UnavailableError(`A restore needs the log, which is unavailable: ${health.outage}`);

  const location = await firstWithBackups(order.locations, task, context);
  const found = await withRepository(location, task, context, (repository) =>
    findBackup(repository, location.text, order, context.cluster.tag),
  );
  return Crew.lend(restorePart, parts, task, context, async (crew) => {
    let keepsDownloads = false;
    try {
      const response = await restoreFrom(
        found,
        { ...order, location: location.text, crew, placement },
        task,
        context,
      );
      keepsDownloads = order.onlyPhase === 'DOWNLOAD';
      return response;
    } finally {
      // A node that is lost keeps them for the next attempt.
      if (!keepsDownloads && !lifetime.stopping.aborted) await dropDownloads(crew).catch(() => undefined);
    }
  });
}

async function firstWithBackups(
  locations: readonly Location[],
  task: Task,
  context: OperationContext,
): Promise<Location> {
  for (const location of locations.length > 1 ? locations : [])
    if ((await withRepository(location, task, context, (repository) => repository.backups())).length > 0)
      return location;
  return locations[0];
}

async function restoreFrom(
  found: Found,
  order: OrderAt,
  task: Task,
  context: OperationContext,
): Promise<Restored> {
  const { cluster } = context;
  const { backup, timeMillis } = found;
  const { gridSize } = backup.state;
  if (gridSize !== cluster.grid.size) {
    throw new BackupError(
      `The backup is of a cluster with ${gridSize} log partitions, and this one has ${cluster.grid.size}. ` +
        `Restore it into a new cluster that has cluster.log_partitions=${gridSize}.`,
    );
  }
  const about = { name: backup.name, time: new Date(order.untilMillis ?? timeMillis).toISOString() };
  const prepared = await prepare(found, order, task, context);
  if (order.onlyPhase === 'DOWNLOAD')
    return {
      ...about,
      tables: [],
      sources: [],
      notes: ['The backup was downloaded and is sound. Nothing was restored.'],
    };
  return { ...about, ...(await switchTo(prepared, order, task, context)) };
}

/** No node switches before all have their stages. */
async function switchTo(
  prepared: Prepared,
  order: OrderAt,
  task: Task,
  context: OperationContext,
): Promise<Switched> {
  const { crew, placement } = order;
  const tableIds = prepared.manifest.tables.map(({ tableId }) => tableId);
  let mayHaveEffect = false;
  let switched: Switched;
  try {
    await crew.each(({ part }) => part.call('stage', tableIds));
    await context.ring.refresh();
    refuseChangedRing(placement, context.ring.current);
    switched = await commit(prepared, order, task, context, () => (mayHaveEffect = true));
  } catch (error) {
    await removeStages(crew, mayHaveEffect ? 'clearStage' : 'discardStage');
    throw error;
  }
  // A cancellation comes too late now, and the stages are needed until the shards have them.
  if (!task.signal.aborted) task.enter('CLEANUP', 1);
  return { ...switched, notes: [...switched.notes, ...(await removeStages(crew, 'clearStage'))] };
}

/** Returns a note for each node that could not. That one goes on trying by itself. */
async function removeStages(crew: Crew<RestorePart>, step: 'clearStage' | 'discardStage'): Promise<string[]> {
  const notes = await crew.each(({ part, replica: { node } }) =>
    part.call(step).then(
      () => [],
      ({ message }: Error) => [
        `Its files stay in the folder "restores" of ${node.peerAddress || 'the node'} until the shards there have flushed: ${message}`,
      ],
    ),
  );
  return notes.flat();
}

async function prepare(
  { backup, timeMillis }: Found,
  order: OrderAt,
  task: Task,
  context: OperationContext,
): Promise<Prepared> {
  const { selection, location, untilMillis, crew } = order;
  if (untilMillis !== undefined) await crew.each(({ part }) => part.call('holdLog'));
  const commits = untilMillis === undefined ? undefined : await readCommits(task, context);
  const state = await rebuildState(
    { backup, location, entities: selection.entities, untilMillis, crew, lineage: [], span: [0, PREPARED] },
    task,
    context,
  );
  const missing = new Entities(selection.named).missingFrom(new Schema(state.manifest.schema));
  if (missing !== undefined) throw new BackupError(`"entities": ${missing} did not exist at that time`);
  return {
    backup,
    location,
    manifest: narrowed(state.manifest, (table) => selection.targetOf(table) !== undefined),
    sources: await rewoundSources({ backup, timeMillis: untilMillis ?? timeMillis, state, commits }, context),
  };
}
