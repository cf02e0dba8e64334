import { mkdir, readdir, rm, stat, statfs } from 'node:fs/promises';
import { join } from 'node:path';
import {
  BackupError,
  type BackupFile,
  bytesOf,
  distinctFiles,
  keyOfFile,
  type Repository,
  Transfer,
  type TransferLimits,
} from '@varve/backup';
import { formatBytes } from '@varve/config';
import type { Steps } from '../backup/steps';
import type { OperationContext } from '../context';
import type { Workbench } from '../workbench/workbench';

/** Of the step. The rest is the checking. */
const TRANSFER_SHARE = 0.75;

export function downloadedName({ sha256 }: BackupFile): string {
  return `${sha256}.sst`;
}

/** As one step: brings the files to the downloads, and checks each one's hash and its own checksums. */
export async function download(
  wanted: readonly BackupFile[],
  { repository, limits }: { repository: Repository; limits: TransferLimits },
  bench: Workbench,
  steps: Steps,
  { folders, metrics }: Pick<OperationContext, 'folders' | 'metrics'>,
): Promise<void> {
  const files = distinctFiles(wanted);
  const pathOf = (file: BackupFile): string => join(folders.downloads, downloadedName(file));
  const faultOf = async (file: BackupFile): Promise<string | undefined> => {
    const { fault, sha256 } = await bench.check(pathOf(file), 'hash');
    return fault ?? (sha256 === file.sha256 ? undefined : 'Its SHA-256 is not the one in the manifest');
  };
  const counter = metrics.counter('varve_backup_transferred_bytes');
  const transfer = new Transfer(repository.store, limits, (bytes) =>
    counter.add(bytes, { direction: 'download' }),
  );
  const allBytes = bytesOf(files);
  let keptBytes = 0;
  const checkedBefore = bench.checkedBytes;
  steps.measure = () =>
    ((keptBytes + transfer.movedBytes) * TRANSFER_SHARE +
      (bench.checkedBytes - checkedBefore) * (1 - TRANSFER_SHARE)) /
    allBytes;

  await mkdir(folders.downloads, { recursive: true });
  const missing: BackupFile[] = [];
  const leftovers = new Set(await readdir(folders.downloads));
  for (const file of files) {
    const isWhole = leftovers.has(downloadedName(file)) && (await stat(pathOf(file))).size === file.bytes;
    if (isWhole && (await faultOf(file)) === undefined) {
      leftovers.delete(downloadedName(file));
      keptBytes += file.bytes;
    } else {
      missing.push(file);
    }
  }
  // Removed and not overwritten, since a table may have a link to one.
  for (const name of leftovers) await rm(join(folders.downloads, name), { recursive: true });
  await requireRoom(bytesOf(missing), folders.downloads);
  await transfer.download(missing, pathOf, steps.signal);
  for (const file of missing) {
    const fault = await faultOf(file);
    if (fault !== undefined)
      throw new BackupError(
        `The backup's file ${keyOfFile(file)} is damaged, so nothing was restored. ${fault}.`,
      );
  }
}

async function requireRoom(bytes: number, folder: string): Promise<void> {
  const { bavail, bsize } = await statfs(folder);
  if (bytes > bavail * bsize)
    throw new Error(
      `The restore needs ${formatBytes(bytes)} beside the present data, and the disk has ${formatBytes(bavail * bsize)} free`,
    );
}
