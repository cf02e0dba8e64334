import { type Grid, lengthOf, type PartitionRun, partitionsOf } from '@varve/ring';
import { Schema, type Table } from '@varve/schema';
import pLimit from 'p-limit';
import { OutputCuts } from '../compaction/output-cuts';
import { CorruptionError } from '../errors';
import { MICROS_PER_SECOND } from '../row/row-codec';
import { isSSTableName, SSTable, sstableName } from '../sstable/sstable';
import type { Folder, World } from '../world/world';
import { LiveFile, totalBytes } from './live-file';
import {
  type Checkpoint,
  DRAFT_NAME,
  fileIdsOf,
  type Manifest,
  MANIFEST_NAME,
  readManifest,
  replaceManifest,
} from './manifest';
import { emptyPartition } from './partition-state';
import { stagedFor } from './stage';
import { common, withinRuns } from './windows';

/** The weight of the latest flush in the average. */
const FLUSH_WEIGHT = 0.25;

export interface ShardIdentity {
  readonly clusterTag: number;
  readonly grid: Grid;
  readonly run: PartitionRun;
  /** Where each of the node's shards begins. Without it, only this shard's own edges are known. */
  readonly edges?: readonly number[];
}

export interface TableFiles {
  readonly flushBytes: number;
  readonly files: readonly LiveFile[];
}

export interface FileEdit {
  /** Given by a flush. */
  readonly checkpoint?: Checkpoint;
  /** By table id. The file set owns them from here on, whether or not the edit succeeds. */
  readonly added: ReadonlyMap<number, readonly SSTable[]>;
  readonly removed?: readonly LiveFile[];
}

/** Of a shard that has applied nothing. */
export function emptyManifest({ clusterTag, grid, run }: ShardIdentity): Manifest {
  return {
    clusterTag,
    gridSize: grid.size,
    schema: Schema.EMPTY,
    partitions: partitionsOf(run).map(emptyPartition),
    tables: [],
  };
}

const NO_FILES: TableFiles = { flushBytes: 0, files: [] };

/** A shard's durable state: its manifest and the files that it names. Each edit replaces the manifest atomically. */
export class FileSet {
  readonly cuts: OutputCuts;
  checkpoint: Checkpoint;
  tables: ReadonlyMap<number, TableFiles> = new Map();
  /** Why a file could not be removed. The next edit tries again. */
  trouble: Error | undefined = undefined;
  /** Of restored tables that no checkpoint has yet. After a crash they are strays, and the replay seeds them again. */
  private readonly seeded = new Map<number, TableFiles>();
  private readonly inTurn = pLimit(1);
  /** Files to delete once a manifest that does not name them is known to be durable. */
  private obsoleteIds: string[] = [];

  private constructor(
    private readonly folder: Folder,
    private readonly identity: ShardIdentity,
  ) {
    this.cuts = new OutputCuts(identity);
    const { schema, partitions } = emptyManifest(identity);
    this.checkpoint = { schema, partitions };
  }

  /** Recovery: opens what the manifest names, and removes whatever else a crash left behind. */
  static async open(folder: Folder, identity: ShardIdentity): Promise<FileSet> {
    const set = new FileSet(folder, identity);
    const manifest = readManifest(folder);
    const present = folder.list().filter(isSSTableName);
    if (!manifest) {
      if (present.length > 0) throw new CorruptionError(`${folder.pathOf(MANIFEST_NAME)} is missing`);
      await set.commit({ added: new Map() });
      return set;
    }
    const opened = new Map<string, SSTable>();
    try {
      set.load(manifest, new Set(present), opened);
      // The last process may have died between the rename and the sync, and the old manifest's files go next.
      await folder.sync();
      const live = new Set([...opened.keys()].map(sstableName));
      for (const name of [...present, DRAFT_NAME]) if (!live.has(name)) await folder.remove(name);
      return set;
    } catch (error) {
      for (const sstable of opened.values()) sstable.close();
      throw error;
    }
  }

  /** The time by which files are purged. It is the checkpoint's and not the wall's, so that a replay agrees. */
  get clockSeconds(): number {
    const clocks = this.checkpoint.partitions.map(({ clockMicros }) => clockMicros);
    return Math.floor(Math.min(...clocks) / MICROS_PER_SECOND);
  }

  of(tableId: number): TableFiles {
    return this.tables.get(tableId) ?? this.seeded.get(tableId) ?? NO_FILES;
  }

  allFiles(): LiveFile[] {
    return [...this.tables.values(), ...this.seeded.values()].flatMap(({ files }) => files);
  }

  /** Gives a table that is new to this shard its part of the files that it was restored with, if any. */
  seed(table: Table, stages: Pick<World, 'stage'>): void {
    if (!table.seed) return;
    const { folder, identity } = this;
    const stage = stages.stage(table.seed.stage);
    const staged = stagedFor(table, stage, identity.run);
    const opened = new Map<string, SSTable>();
    const files = staged.files.flatMap(({ id, visible: [first, end] }) => {
      const window = common({ first, end }, identity.run);
      if (lengthOf(window) === 0) return [];
      if (!opened.has(id)) {
        folder.link(stage, sstableName(id));
        opened.set(id, SSTable.open(folder, id));
      }
      const file = new LiveFile(opened.get(id)!, window, identity);
      return file.isEmpty ? [] : [file];
    });
    this.retire([...opened.values()].filter((sstable) => !files.some((file) => file.sstable === sstable)));
    const flushBytes = Math.round((staged.flushBytes * lengthOf(identity.run)) / identity.grid.size);
    this.seeded.set(table.id, { flushBytes, files });
  }

  /**
   * Links the checkpoint's files into another folder, where no compaction can take them, and returns their manifest. With
   * runs, only those that have tokens there.
   */
  linkInto(target: Folder, runs?: readonly PartitionRun[]): Promise<Manifest> {
    return this.inTurn(() => {
      const manifest = runs
        ? withinRuns(
            this.manifestOf(this.checkpoint, this.tables, (file) => file.occupied),
            runs,
          )
        : this.manifestOf(this.checkpoint, this.tables);
      const present = new Set(target.list());
      for (const name of fileIdsOf(manifest).map(sstableName))
        if (!present.has(name)) target.link(this.folder, name);
      return manifest;
    });
  }

  commit(edit: FileEdit): Promise<void> {
    return this.inTurn(async () => {
      const checkpoint = edit.checkpoint ?? this.checkpoint;
      const tables = this.edited(edit, checkpoint);
      const added = [...edit.added.values()].flat();
      await this.publish(this.manifestOf(checkpoint, tables), added);

      const before = this.allFiles().map(({ sstable }) => sstable);
      this.checkpoint = checkpoint;
      this.tables = tables;
      const { nextTableId } = new Schema(checkpoint.schema);
      for (const id of this.seeded.keys()) if (id < nextTableId) this.seeded.delete(id);
      const live = new Set(this.allFiles().map(({ sstable }) => sstable));
      this.retire([...new Set([...before, ...added])].filter((sstable) => !live.has(sstable)));
      this.trouble = undefined;
      await this.remove(this.obsoleteIds.splice(0));
    });
  }

  /** For files that no manifest has named. */
  async discard(sstables: readonly SSTable[]): Promise<void> {
    for (const sstable of sstables) sstable.close();
    await this.remove(sstables.map(({ id }) => id));
  }

  close(): void {
    for (const sstable of new Set(this.allFiles().map((file) => file.sstable))) sstable.close();
  }

  private load(manifest: Manifest, present: ReadonlySet<string>, opened: Map<string, SSTable>): void {
    const { folder, identity } = this;
    if (manifest.clusterTag !== identity.clusterTag || manifest.gridSize !== identity.grid.size) {
      throw new CorruptionError(
        `${folder.pathOf(MANIFEST_NAME)} belongs to another cluster than the catalog's`,
      );
    }
    const held = manifest.partitions.map(({ partition }) => partition).join(', ');
    const wanted = partitionsOf(identity.run).join(', ');
    if (held !== wanted) {
      throw new CorruptionError(
        `${folder.pathOf(MANIFEST_NAME)} is for log partitions ${held}, and this shard has ${wanted}`,
      );
    }
    const open = (id: string): SSTable => {
      if (!present.has(sstableName(id)))
        throw new CorruptionError(`${folder.pathOf(sstableName(id))} is missing`);
      if (!opened.has(id)) opened.set(id, SSTable.open(folder, id));
      return opened.get(id)!;
    };
    const tables = new Map<number, TableFiles>();
    for (const { tableId, flushBytes, files } of manifest.tables) {
      const live = files.map(
        ({ id, visible: [first, end] }) => new LiveFile(open(id), { first, end }, identity),
      );
      tables.set(tableId, { flushBytes, files: live });
    }
    this.tables = tables;
    this.checkpoint = { schema: manifest.schema, partitions: manifest.partitions };
  }

  /** A table that the checkpoint's schema lacks has been dropped, and its files go with it. */
  private edited(
    { added, removed = [], checkpoint: flushed }: FileEdit,
    { schema }: Checkpoint,
  ): Map<number, TableFiles> {
    const { identity } = this;
    const tables = new Map<number, TableFiles>();
    for (const { id } of schema.tables) {
      const before = this.of(id);
      const fresh = (added.get(id) ?? []).map((sstable) => new LiveFile(sstable, identity.run, identity));
      const freshBytes = totalBytes(fresh);
      const weight = !flushed || freshBytes === 0 ? 0 : before.flushBytes === 0 ? 1 : FLUSH_WEIGHT;
      tables.set(id, {
        flushBytes: Math.round(before.flushBytes + (freshBytes - before.flushBytes) * weight),
        files: [...before.files.filter((file) => !removed.includes(file)), ...fresh],
      });
    }
    return tables;
  }

  private manifestOf(
    checkpoint: Checkpoint,
    tables: ReadonlyMap<number, TableFiles>,
    windowOf = (file: LiveFile): PartitionRun => file.visible,
  ): Manifest {
    return {
      clusterTag: this.identity.clusterTag,
      gridSize: this.identity.grid.size,
      ...checkpoint,
      tables: [...tables].map(([tableId, { flushBytes, files }]) => ({
        tableId,
        flushBytes,
        files: files.map((file) => ({
          id: file.sstable.id,
          visible: [windowOf(file).first, windowOf(file).end],
        })),
      })),
    };
  }

  private async publish(manifest: Manifest, added: readonly SSTable[]): Promise<void> {
    let mayBeInPlace = false;
    try {
      await replaceManifest(this.folder, manifest, () => (mayBeInPlace = true));
    } catch (error) {
      if (mayBeInPlace) this.retire(added);
      else await this.discard(added);
      throw error;
    }
  }

  /** It does not throw, since an edit that has taken effect must not look as if it had failed. */
  private async remove(ids: readonly string[]): Promise<void> {
    for (const id of ids) {
      try {
        await this.folder.remove(sstableName(id));
      } catch (error) {
        this.trouble = error as Error;
        this.obsoleteIds.push(id);
      }
    }
  }

  private retire(sstables: readonly SSTable[]): void {
    for (const sstable of sstables) {
      sstable.close();
      this.obsoleteIds.push(sstable.id);
    }
  }
}
