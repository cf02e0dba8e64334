import {
  BackupError,
  InvalidLocationError,
  type Location,
  openStore,
  Repository,
  resolveLocation,
  type TransferLimits,
} from '@varve/backup';
import { InvalidRequestError } from '@varve/cluster';
import { z } from 'zod';
import type { OperationContext } from '../context';
import type { Task } from '../operation-type';
import { flag } from '../tables/table-fields';
import { rate } from './quantities';

const DEFAULT_CONNECTIONS = 4;
/** To pass over such a field would send the data elsewhere than its sender meant, and keep a secret in the record. */
const FOR_SETTINGS =
  /endpoint|credential|password|token|(access|secret|account|storage)_?key|connection_?string|proxy/i;

export const atLocation = z
  .looseObject({
    storageLocation: z
      .string()
      .nullish()
      .describe(
        'file:///folder, s3://bucket, gcp://bucket or azure://container, with any path. The default is the setting backup.location.',
      ),
    globalRequest: flag.describe('Every request is for the whole cluster, with or without it.'),
  })
  .superRefine((request, { issues }) => {
    const field = Object.keys(request).find((name) => FOR_SETTINGS.test(name) && request[name] !== null);
    const message = 'endpoints and credentials come from the settings, never from a request';
    if (field !== undefined) issues.push({ code: 'custom', path: [field], message, input: undefined });
  });

export const transferFields = {
  bandwidth: rate
    .nullish()
    .describe('The most bytes in a second on each node, such as 10MiB. 0 for no limit.'),
  concurrentConnections: z
    .int()
    .min(1)
    .max(64)
    .nullish()
    .describe(`How many files each node moves at once. The default is ${DEFAULT_CONNECTIONS}.`),
};

export function limitsOf(
  { bandwidth, concurrentConnections }: z.output<z.ZodObject<typeof transferFields>>,
  defaultBytesPerSecond: number,
): TransferLimits {
  return {
    bytesPerSecond: bandwidth ?? defaultBytesPerSecond,
    connections: concurrentConnections ?? DEFAULT_CONNECTIONS,
  };
}

export function locationOf(
  { storageLocation }: Pick<z.output<typeof atLocation>, 'storageLocation'>,
  { settings }: Pick<OperationContext, 'settings'>,
): Promise<Location> {
  const text = storageLocation ?? settings['backup.location'];
  if (text === undefined)
    throw new InvalidRequestError('"storageLocation" is needed, since backup.location is not set');
  return namingField('storageLocation', resolveLocation(text, settings));
}

export function namingField<Value>(field: string, resolving: Promise<Value>): Promise<Value> {
  return resolving.catch((error: unknown) => {
    throw error instanceof InvalidLocationError
      ? new InvalidRequestError(`"${field}" ${error.message}`)
      : error;
  });
}

export async function withRepository<Result>(
  location: Location,
  { signal }: Pick<Task, 'signal'>,
  { settings }: Pick<OperationContext, 'settings'>,
  work: (repository: Repository) => Promise<Result>,
): Promise<Result> {
  const store = await openStore(location, settings);
  return work(new Repository(store, signal)).finally(() => store.close());
}

/** For a part, which reaches the location by its own node's settings, and must find there the backup that the coordinator sees. */
export async function withRepositoryOf(
  { location: text, name }: { readonly location: string; readonly name: string },
  task: Pick<Task, 'signal'>,
  context: Pick<OperationContext, 'settings'>,
  work: (repository: Repository) => Promise<void>,
): Promise<void> {
  const location = await locationOf({ storageLocation: text }, context);
  await withRepository(location, task, context, async (repository) => {
    if ((await repository.backups()).some((listed) => listed.name === name)) return work(repository);
    const rule =
      location.scheme === 'file'
        ? 'A file:// location must be the same folder on every node, such as a network mount.'
        : 'Every node must have the same endpoint for it in its settings.';
    throw new BackupError(
      `This node does not see the backup ${name} at ${text}, though the coordinator does. ${rule}`,
    );
  });
}
