import { existsSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { sstableName } from '@varve/engine';
import { Workbench } from '../workbench/workbench';

export interface WantedFile {
  readonly id: string;
  /** Checked if it is given. */
  readonly sha256?: string;
}

/** The folder that copied SSTables gather in. A file that has its own name there is whole, synced and checked. */
export class IncomingFiles {
  constructor(private readonly folder: string) {}

  /** Brings in those that are not here yet. `fetch` writes one to the path, and syncs it. */
  async gather<File extends WantedFile>(
    files: readonly File[],
    fetch: (file: File, path: string) => Promise<void>,
    onGathered: (file: File) => void,
    signal: AbortSignal,
  ): Promise<void> {
    const drafts = join(this.folder, 'drafts');
    await mkdir(drafts, { recursive: true });
    const isHere = ({ id }: File): boolean => existsSync(join(this.folder, sstableName(id)));
    files.filter(isHere).forEach(onGathered);
    const missing = files.filter((file) => !isHere(file));
    if (missing.length === 0) return;
    await Workbench.lend(signal, async (bench) => {
      for (const file of missing) {
        const draft = join(drafts, sstableName(file.id));
        try {
          await fetch(file, draft);
          const { fault, sha256 } = await bench.check(draft, file.sha256 ? 'hash' : 'checksums');
          if (fault !== undefined) throw new Error(fault);
          if (sha256 !== file.sha256)
            throw new Error(`${sstableName(file.id)} does not have the SHA-256 that its backup names`);
          await rename(draft, join(this.folder, sstableName(file.id)));
        } finally {
          await rm(draft, { force: true });
        }
        onGathered(file);
      }
    });
  }
}
