import { setTimeout as delay } from 'node:timers/promises';
import { bytesOf } from './backup-manifest';
import { BackupError } from './errors';
import { keyOfFile, type Repository } from './repository';
import type { StoredObject } from './stores/store';

/*
 * One node never purges and backs up to a location at once, but two may: of two clusters, or of one that is split. Each first
 * says what it is about to do, and then looks for the other: a purge puts up its sign and then reads the manifests, and a backup writes its
 * manifest and then waits for the signs to go. So at least one of them sees the other.
 */

const SIGNS = 'purges';
/** A purge renews its sign for each batch, so one that is this old was left by a crash. */
const STALE_MILLIS = 15 * 60_000;
const BATCH_KEYS = 100;
const POLL_MILLIS = 1000;

export interface Purge {
  /** Tells the node that purges from any other. */
  readonly nodeTag: number;
  /** Of the backups to remove. */
  readonly names: readonly string[];
  /** Only says what would go. */
  readonly isDry?: boolean;
  /** Is told when a backup has ceased to exist, which is before its files go. */
  readonly onRemoved?: (name: string) => Promise<void>;
  readonly onProgress?: (share: number) => void;
}

export interface Purged {
  readonly files: number;
  readonly bytes: number;
  /** Why no file was removed, if a manifest cannot say which it needs. */
  readonly hindrance?: string;
}

/** Removes the backups, and then every file that no other needs. So it also completes a purge that was cut off. */
export async function purge(
  repository: Repository,
  { nodeTag, names, isDry, onRemoved, onProgress }: Purge,
): Promise<Purged> {
  if (isDry) return summaryOf(await unneededFiles(repository, names));
  const { store, signal } = repository;
  const putUpSign = (): Promise<void> =>
    repository.put(signOf(nodeTag), Buffer.from(new Date().toISOString()));
  await putUpSign();
  try {
    for (const name of names) {
      await repository.forget(name);
      await onRemoved?.(name);
    }
    const unneeded = await unneededFiles(repository, names);
    const keys = unneeded instanceof BackupError ? [] : unneeded.map(({ key }) => key);
    for (let at = 0; at < keys.length; at += BATCH_KEYS) {
      await putUpSign();
      await store.remove(keys.slice(at, at + BATCH_KEYS), signal);
      onProgress?.(Math.min(1, (at + BATCH_KEYS) / keys.length));
    }
    return summaryOf(unneeded);
  } finally {
    await store.remove([signOf(nodeTag)], AbortSignal.timeout(5000)).catch(() => undefined);
  }
}

/** Call it between writing a manifest and looking which of its files are there. */
export async function awaitOtherPurges({ store, signal }: Repository, nodeTag: number): Promise<void> {
  const isRunning = ({ key, modifiedMillis }: StoredObject): boolean =>
    /^\w+\/\d+$/.test(key) && key !== signOf(nodeTag) && Date.now() - modifiedMillis < STALE_MILLIS;
  while ((await store.list(SIGNS, signal)).some(isRunning)) await delay(POLL_MILLIS, undefined, { signal });
}

function signOf(nodeTag: number): string {
  return `${SIGNS}/${nodeTag}`;
}

async function unneededFiles(
  repository: Repository,
  leaving: readonly string[],
): Promise<StoredObject[] | BackupError> {
  const files = await repository.files();
  const beingUploaded = new Set<string>();
  for (const listed of await repository.backups()) {
    if (leaving.includes(listed.name)) continue;
    const backup = await repository.tryRead(listed);
    if (backup instanceof BackupError) return backup;
    for (const key of backup.files.map(keyOfFile)) {
      files.delete(key);
      if (!listed.isComplete) beingUploaded.add(key);
    }
  }
  return [...files.values()].filter(({ key }) => !beingUploaded.has(key.replace(/(?<=\.sst).*/, '')));
}

function summaryOf(unneeded: readonly StoredObject[] | BackupError): Purged {
  if (unneeded instanceof BackupError)
    return { files: 0, bytes: 0, hindrance: `${unneeded.message}. No file is removed until that backup is.` };
  return { files: unneeded.length, bytes: bytesOf(unneeded) };
}
