import { answersTo, BackupError, type ListedBackup, purge } from '@varve/backup';
import { InvalidRequestError } from '@varve/cluster';
import { z } from 'zod';
import { atLocation, locationOf, withRepository } from '../backup/location-fields';
import { awaitOtherCoordinators, nodeTagOf } from '../backup/other-coordinators';
import { age } from '../backup/quantities';
import { TABLES } from '../locks';
import { operationType } from '../operation-type';
import { flag } from '../tables/table-fields';

const fields = atLocation.extend({
  backupName: z.string().nullish().describe('As a list gives it, or a tag that only one backup has.'),
  removeOldest: flag.describe('Removes the oldest.'),
  olderThan: age.nullish().describe('Removes all that are older, such as 7d.'),
  dry: flag.describe('Only says what would be removed.'),
});

export const removeBackup = operationType({
  type: 'remove-backup',
  scope: 'cluster',
  description: 'Removes backups, finished or not, and then every file at the location that no backup needs.',
  fields,
  response: z.object({
    removed: z.array(z.string()).describe('The names of the backups.'),
    removedFiles: z.int(),
    removedBytes: z.int(),
    notes: z.array(z.string()),
  }),
  isForSuperusers: true,
  isDestructive: true,
  async plan(request, context) {
    const location = await locationOf(request, context);
    if ([request.backupName, request.removeOldest, request.olderThan].filter((given) => given).length !== 1)
      throw new InvalidRequestError('Give one of "backupName", "removeOldest" and "olderThan"');
    return {
      locks: { shared: [TABLES], exclusive: [location.text] },
      run: (task) =>
        withRepository(location, task, context, async (repository) => {
          await awaitOtherCoordinators(task, context);
          let doneShare = 0;
          task.enter('REMOVE', 1, () => doneShare);
          const backups = await repository.backups();
          if (backups.length === 0 && !request.backupName && (await repository.files()).size === 0)
            throw new BackupError(`"storageLocation": there is no backup at ${location.text}`);
          const removed = choose(backups, request).map(({ name }) => name);
          const { files, bytes, hindrance } = await purge(repository, {
            nodeTag: nodeTagOf(context),
            names: removed,
            isDry: request.dry ?? false,
            onRemoved: (name) => context.ledger.remove(location.text, name),
            onProgress: (share) => (doneShare = share),
          });
          // Its purge may have been cut off, so the files go first.
          if (request.backupName && removed.length === 0 && files === 0) {
            if (!request.dry) await context.ledger.remove(location.text, request.backupName);
            throw new BackupError(
              `"backupName": there is no backup ${request.backupName} at ${location.text}`,
            );
          }
          return { removed, removedFiles: files, removedBytes: bytes, notes: hindrance ? [hindrance] : [] };
        }),
    };
  },
});

function choose(
  backups: readonly ListedBackup[],
  { backupName, olderThan }: z.output<typeof fields>,
): ListedBackup[] {
  if (olderThan) return backups.filter(({ timeMillis }) => Date.now() - timeMillis > olderThan.millis);
  if (!backupName) return backups.slice(-1);
  const named = backups.filter((listed) => answersTo(listed, backupName));
  if (named.length <= 1) return named;
  throw new BackupError(
    `"backupName": ${named.length} backups have that tag. Give a name, such as ${named[0].name}.`,
  );
}
