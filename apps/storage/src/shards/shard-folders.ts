import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { Cluster } from '@varve/cluster';
import {
  deriveShard,
  DiskFolder,
  fileIdsOf,
  type Manifest,
  replaceManifest,
  sstableName,
} from '@varve/engine';
import { removeFolder, WorkFolders } from '@varve/operations';
import { overlaps, type PartitionRun } from '@varve/ring';
import { folderNameOf, MemberFile, shardFoldersIn } from './member-file';

export function isSameRun(left: PartitionRun, right: PartitionRun): boolean {
  return left.first === right.first && left.end === right.end;
}

export function runOf({ partitions }: Manifest): PartitionRun {
  return { first: partitions[0].partition, end: partitions.at(-1)!.partition + 1 };
}

/** The shards' folders, and the changes to them. The shards concerned must be closed. A crash leaves the old or the new. */
@Injectable()
export class ShardFolders {
  constructor(
    private readonly cluster: Cluster,
    private readonly member: MemberFile,
    private readonly work: WorkFolders,
  ) {}

  /** In token order. */
  get stored(): readonly PartitionRun[] {
    return this.member.state.shards;
  }

  pathOf(run: PartitionRun): string {
    return join(this.member.root, folderNameOf(run));
  }

  /** Makes these the shards, from the stored ones that cover them. Files are linked, and none is rewritten. */
  async reshape(wanted: readonly PartitionRun[]): Promise<void> {
    const { tag: clusterTag, grid } = this.cluster;
    const stage = (name: string): DiskFolder => DiskFolder.existing(join(this.work.stages, name));
    for (const run of wanted.filter((other) => !this.stored.some((kept) => isSameRun(kept, other)))) {
      const ancestors = await Promise.all(
        this.stored
          .filter((ancestor) => overlaps(ancestor, run))
          .map(async (ancestor) => ({ run: ancestor, folder: await DiskFolder.at(this.pathOf(ancestor)) })),
      );
      await deriveShard({ clusterTag, grid, run }, await DiskFolder.at(this.pathOf(run)), ancestors, {
        stage,
      });
    }
    await this.member.update({ shards: wanted });
  }

  /** Makes a shard of each manifest, whose files are in the incoming folder. Those that they overlap are given up. */
  async install(pieces: readonly Manifest[]): Promise<void> {
    const runs = pieces.map(runOf);
    const kept = this.stored.filter((run) => !runs.some((other) => overlaps(run, other)));
    // First, since a new shard may have the folder of an old one.
    if (kept.length < this.stored.length) await this.member.update({ shards: kept });
    for (const manifest of pieces) {
      await removeFolder(this.pathOf(runOf(manifest)));
      const folder = await DiskFolder.at(this.pathOf(runOf(manifest)));
      for (const id of fileIdsOf(manifest))
        folder.link(DiskFolder.existing(this.work.incoming), sstableName(id));
      await replaceManifest(folder, manifest);
    }
    await this.member.update({ shards: [...kept, ...runs].sort((left, right) => left.first - right.first) });
  }

  /** Only once every shard has caught up with the log, which proves that nothing else is needed. */
  async removeLeftovers(): Promise<void> {
    for (const run of await shardFoldersIn(this.member.root))
      if (!this.stored.some((kept) => isSameRun(kept, run))) await removeFolder(this.pathOf(run));
    await removeFolder(this.work.incoming);
  }
}
