import { existsSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { sstableName } from '@varve/engine';
import pLimit from 'p-limit';
import { Workbench } from '../workbench/workbench';

/** So that some travel while others are synced and checked. */
const FILES_AT_ONCE = 4;

export interface WantedFile {
  readonly id: string;
  /** Checked if it is given. */
  readonly sha256?: string;
}

/** The folder that copied SSTables gather in. A file that has its own name there is whole, synced and checked. */
export class IncomingFiles {
  constructor(private readonly folder: string) {}

  /** Brings in those that are not found here already. `fetch` writes one to the path, and syncs it. */
  async gather<File extends WantedFile>(
    files: readonly File[],
    fetch: (file: File, path: string) => Promise<void>,
    onFound: (file: File) => void,
    signal: AbortSignal,
  ): Promise<void> {
    const drafts = join(this.folder, 'drafts');
    await mkdir(drafts, { recursive: true });
    const isHere = ({ id }: File): boolean => existsSync(join(this.folder, sstableName(id)));
    files.filter(isHere).forEach(onFound);
    const missing = files.filter((file) => !isHere(file));
    if (missing.length === 0) return;
    await Workbench.lend(signal, async (bench) => {
      const failures: unknown[] = [];
      const bringIn = async (file: File): Promise<void> => {
        const draft = join(drafts, sstableName(file.id));
        try {
          if (failures.length > 0) return;
          await fetch(file, draft);
          const { fault, sha256 } = await bench.check(draft, file.sha256 ? 'hash' : 'checksums');
          if (fault !== undefined) throw new Error(fault);
          if (sha256 !== file.sha256)
            throw new Error(`${sstableName(file.id)} does not have the SHA-256 that its backup names`);
          await rename(draft, join(this.folder, sstableName(file.id)));
        } catch (error) {
          failures.push(error);
          await rm(draft, { force: true });
        }
      };
      const inTurn = pLimit(FILES_AT_ONCE);
      await Promise.all(missing.map((file) => inTurn(bringIn, file)));
      if (failures.length > 0) throw failures[0];
    });
  }
}
