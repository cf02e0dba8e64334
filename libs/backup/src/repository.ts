import { Readable } from 'node:stream';
import { type Backup, type BackupFile, decodeBackup, distinctFiles, encodeBackup } from './backup-manifest';
import { type BackupName, parseName } from './backup-name';
import { BackupError } from './errors';
import type { Store, StoredObject } from './stores/store';

/*
 * What a location holds:
 *
 *   files/<SHA-256>.sst       an SSTable, named by its content, so that none can overwrite another
 *   unfinished/<name>.json    a manifest, written before its files so that no purge takes them
 *   backups/<name>.json       the same manifest, written after them
 *   purges/<node tag>         a sign that files are being removed; see purge.ts
 */

const FILES = 'files';
const MAX_MANIFEST_BYTES = 256 * 2 ** 20;

export interface ListedBackup extends BackupName {
  readonly isComplete: boolean;
}

export function keyOfFile({ sha256 }: Pick<BackupFile, 'sha256'>): string {
  return `${FILES}/${sha256}.sst`;
}

function keyOfManifest(name: string, isComplete: boolean): string {
  return `${isComplete ? 'backups' : 'unfinished'}/${name}.json`;
}

/** The backups at one location. Whatever else is there is left alone. */
export class Repository {
  constructor(
    readonly store: Store,
    readonly signal: AbortSignal,
  ) {}

  /** Newest first. */
  async backups(): Promise<ListedBackup[]> {
    const found = new Map<string, ListedBackup>();
    // In this order, one that is finished meanwhile is seen at least once.
    for (const folder of ['unfinished', 'backups']) {
      for (const { key } of await this.store.list(folder, this.signal)) {
        const named = parseName(/^\w+\/(.*)\.json$/.exec(key)?.[1] ?? '');
        if (named) found.set(named.name, { ...named, isComplete: folder === 'backups' });
      }
    }
    return [...found.values()].sort((left, right) => right.timeMillis - left.timeMillis);
  }

  /** By key. Among them are the parts of uploads that were cut off. */
  async files(): Promise<Map<string, StoredObject>> {
    const objects = await this.store.list(FILES, this.signal);
    return new Map(
      objects.filter(({ key }) => /^\w+\/[0-9a-f]{64}\.sst/.test(key)).map((object) => [object.key, object]),
    );
  }

  /** Those that are not there, or not with their size. One for each content. */
  async lacks(files: readonly BackupFile[]): Promise<BackupFile[]> {
    const present = await this.files();
    return distinctFiles(files).filter((file) => present.get(keyOfFile(file))?.bytes !== file.bytes);
  }

  /** Throws `BackupError` if it is damaged or gone. */
  async read({ name, isComplete }: Pick<ListedBackup, 'name' | 'isComplete'>): Promise<Backup> {
    const open = (complete: boolean): Promise<Readable | undefined> =>
      this.store.get(keyOfManifest(name, complete), this.signal);
    const stream = (isComplete ? undefined : await open(false)) ?? (await open(true));
    if (!stream) throw new BackupError(`The backup ${name} has been removed`);
    const chunks: Buffer[] = [];
    let bytes = 0;
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      if ((bytes += chunk.length) > MAX_MANIFEST_BYTES)
        throw new BackupError(
          `The manifest of the backup ${name} is larger than ${MAX_MANIFEST_BYTES / 2 ** 20} MiB`,
        );
      chunks.push(chunk);
    }
    return decodeBackup(Buffer.concat(chunks), name);
  }

  /** The same, with what is wrong in place of a manifest that cannot be read. */
  tryRead(listed: ListedBackup): Promise<Backup | BackupError> {
    return this.read(listed).catch((error: unknown) => {
      if (error instanceof BackupError) return error;
      throw error;
    });
  }

  begin(backup: Backup): Promise<void> {
    return this.put(keyOfManifest(backup.name, false), encodeBackup(backup));
  }

  async finish(backup: Backup): Promise<void> {
    await this.put(keyOfManifest(backup.name, true), encodeBackup(backup));
    // The backup is complete whatever becomes of this.
    await this.store.remove([keyOfManifest(backup.name, false)], this.signal).catch(() => undefined);
  }

  /** Its files stay until they are purged. */
  async forget(name: string): Promise<void> {
    for (const isComplete of [false, true])
      await this.store.remove([keyOfManifest(name, isComplete)], this.signal);
  }

  put(key: string, bytes: Buffer): Promise<void> {
    return this.store.put(
      key,
      { bytes: bytes.length, open: () => Readable.from([bytes], { objectMode: false }) },
      this.signal,
    );
  }
}
