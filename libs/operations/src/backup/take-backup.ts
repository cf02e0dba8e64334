import type { Role } from '@varve/auth';
import {
  awaitOtherPurges,
  type Backup,
  BackupError,
  type BackupFile,
  bytesOf,
  distinctFiles,
  keyOfFile,
  type Location,
  nameFor,
  purge,
  type Repository,
  type TransferLimits,
} from '@varve/backup';
import { UnavailableError } from '@varve/cluster';
import { z } from 'zod';
import type { OperationContext } from '../context';
import type { Task } from '../operation-type';
import { type BackupPart, backupPart } from './backup-part';
import { Crew } from './crew';
import { type Cut, takeCut } from './cut';
import type { Entities } from './entities';
import { withRepository } from './location-fields';
import { offsetsOf } from './log-replay';
import { awaitOtherCoordinators, mayRunElsewhere, nodeTagOf } from './other-coordinators';
import { awaitShares } from './shares';

export interface BackupOrder {
  readonly location: Location;
  readonly tag: string;
  readonly entities: Entities;
  readonly uploadsAll: boolean;
  readonly limits: TransferLimits;
}

export const backedUp = z.object({
  name: z.string(),
  time: z.iso.datetime().describe('The moment that it holds.'),
  files: z.int(),
  bytes: z.int(),
  uploadedFiles: z.int().describe('Those that the location did not have.'),
  uploadedBytes: z.int(),
});

type BackedUp = z.output<typeof backedUp>;

/** What the steps of one backup work with. */
interface Workplace {
  readonly repository: Repository;
  readonly crew: Crew<BackupPart>;
  readonly task: Task;
}

export async function takeBackup(
  order: BackupOrder,
  task: Task,
  context: OperationContext,
): Promise<BackedUp> {
  const { health, cluster } = context;
  await awaitOtherCoordinators(task, context);
  if (health.outage !== undefined)
    throw new UnavailableError(`A backup needs the log, which is unavailable: ${health.outage}`);
  const { location, entities, limits } = order;
  return withRepository(location, task, context, async (repository) => {
    task.enter('SNAPSHOT', 0.05);
    // Asked first, so that a location that cannot be reached costs no flush.
    const known = order.uploadsAll ? [] : await filesOfLastBackup(repository, cluster.tag);
    const parts = {
      order: { location: location.text, entities: entities.names, limits },
      shares: await awaitShares(task.signal, context),
    };
    // The parts hold the log until the ledger does.
    return Crew.lend(backupPart, parts, task, context, (crew) =>
      backUp(order, known, { repository, crew, task }, context),
    );
  });
}

async function backUp(
  order: BackupOrder,
  known: readonly BackupFile[],
  workplace: Workplace,
  context: OperationContext,
): Promise<BackedUp> {
  const { location, tag, entities } = order;
  const { repository, crew, task } = workplace;
  const { catalog, cluster, ledger, version } = context;
  const { timeMillis, state, checkpoint, sources, keepers } = await takeCut(entities, crew, task, context);
  const roles = (await catalog.roles.after<Role>(0))?.roles ?? [];
  const backup = {
    name: nameFor(tag, timeMillis),
    cluster: cluster.name,
    varveVersion: version,
    entities: entities.names,
    state,
    checkpoint,
    sources: [...sources],
    // Whoever could read these could forge a session.
    roles: roles.map((role) => ({ ...role, id: undefined, sessionKey: undefined })),
    guardrails: (await catalog.guardrails.latest())?.state ?? null,
    files: await hashFiles(keepers, known, crew),
  };
  const uploaded = await upload(backup, keepers, order, workplace, context);

  const { name } = backup;
  // Replicas often write the same bytes.
  const files = distinctFiles(backup.files);
  const bytes = bytesOf(files);
  await ledger.add({
    id: task.id,
    location: location.text,
    name,
    tag,
    timeMillis,
    bytes,
    entities: entities.names,
    offsets: [...offsetsOf(state).values()],
  });
  await removeEarlierAttempts(repository, tag, context);
  const time = new Date(timeMillis).toISOString();
  return {
    name,
    time,
    files: files.length,
    bytes,
    uploadedFiles: uploaded.length,
    uploadedBytes: bytesOf(uploaded),
  };
}

async function hashFiles(
  keepers: Cut['keepers'],
  known: readonly BackupFile[],
  crew: Crew<BackupPart>,
): Promise<BackupFile[]> {
  const hashed = await crew.inPhase('CHECKSUM', 0.2, (hand) => {
    const isOwn = (id: string): boolean => keepers.get(id) === hand;
    return hand.part.call(
      'hash',
      [...keepers.keys()].filter(isOwn),
      known.filter(({ id }) => isOwn(id)),
    );
  });
  return hashed.flat();
}

/** Only those that are still at the location: any other is read again before it is uploaded, in case it has been damaged since. */
async function filesOfLastBackup(repository: Repository, clusterTag: number): Promise<BackupFile[]> {
  const last = (await repository.backups()).at(0);
  const backup = last && (await repository.tryRead(last));
  if (!backup || backup instanceof BackupError || backup.state.clusterTag !== clusterTag) return [];
  const lacked = new Set((await repository.lacks(backup.files)).map(keyOfFile));
  return backup.files.filter((file) => !lacked.has(keyOfFile(file)));
}

/** Returns the files that it had to send. */
async function upload(
  backup: Backup,
  keepers: Cut['keepers'],
  { uploadsAll }: BackupOrder,
  { repository, crew }: Workplace,
  context: Pick<OperationContext, 'memberId'>,
): Promise<BackupFile[]> {
  await repository.begin(backup);
  await awaitOtherPurges(repository, nodeTagOf(context));
  const missing = uploadsAll ? distinctFiles(backup.files) : await repository.lacks(backup.files);
  await crew.inPhase('UPLOAD', 1, (hand) =>
    hand.part.call(
      'upload',
      backup.name,
      missing.filter(({ id }) => keepers.get(id) === hand),
    ),
  );
  const gone = (await repository.lacks(backup.files)).at(0);
  if (gone)
    throw new BackupError(
      `${keyOfFile(gone)} was removed from the location during the backup. Take it again.`,
    );
  await repository.finish(backup);
  return missing;
}

/** This backup has resumed them. It is complete whatever becomes of that. */
async function removeEarlierAttempts(
  repository: Repository,
  tag: string,
  context: OperationContext,
): Promise<void> {
  const { cluster, logger } = context;
  try {
    const names: string[] = [];
    for (const listed of await repository.backups()) {
      const attempt = listed.isComplete || listed.tag !== tag ? undefined : await repository.tryRead(listed);
      if (attempt && !(attempt instanceof BackupError) && attempt.state.clusterTag === cluster.tag)
        names.push(listed.name);
    }
    if (names.length > 0 && !(await mayRunElsewhere(context)))
      await purge(repository, { nodeTag: nodeTagOf(context), names });
  } catch (error) {
    logger.warn(
      `The unfinished backups with the tag ${tag} could not be removed: ${(error as Error).message}`,
    );
  }
}
