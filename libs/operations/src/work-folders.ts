import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';

/** So that a restore that a crash cut off need not download them again. */
const DOWNLOADS_KEPT_MILLIS = 86_400_000;

/** The parts of the data folder that operations use. They are on the shards' disk, so that files move by hard links. */
export class WorkFolders {
  /** Each restore's stage, until every shard has a checkpoint past it. */
  readonly stages: string;
  /** A backup's SSTables, by their hashes, until they are restored. */
  readonly downloads: string;
  /** The SSTables that are being copied for this node's shards, until those have them. A copy that a crash cut off goes on from here. */
  readonly incoming: string;
  /** The damaged files that a scrub has replaced. Nothing removes them. */
  readonly quarantine: string;
  private readonly scratch: string;
  private readonly data: string;

  constructor(dataFolder: string) {
    this.data = resolve(dataFolder);
    this.stages = join(this.data, 'restores');
    this.downloads = join(this.data, 'downloads');
    this.incoming = join(this.data, 'incoming');
    this.quarantine = join(this.data, 'quarantine');
    this.scratch = join(this.data, 'scratch');
  }

  /** Where `refresh` looks for a table's new files. */
  inboxOf(keyspace: string, table: string): string {
    return join(this.data, 'import', keyspace, table);
  }

  /** Gives the work an empty folder, which goes when it ends. */
  async withScratch<Result>(name: string, work: (folder: string) => Promise<Result>): Promise<Result> {
    const folder = join(this.scratch, name);
    await mkdir(folder, { recursive: true });
    return work(folder).finally(() => removeFolder(folder));
  }

  async stageNames(): Promise<string[]> {
    return readdir(this.stages).catch(() => []);
  }

  /** At the start. */
  async clearLeftovers(): Promise<void> {
    await removeFolder(this.scratch);
    const downloadedMillis = (await stat(this.downloads).catch(() => undefined))?.mtimeMs ?? Infinity;
    if (Date.now() - downloadedMillis > DOWNLOADS_KEPT_MILLIS) await removeFolder(this.downloads);
  }
}

export function removeFolder(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true });
}
