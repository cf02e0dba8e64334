import { crc32c } from '@node-rs/crc32';
import type { SchemaSnapshot } from '@varve/schema';
import { ByteReader, ByteWriter } from '@varve/types';
import { CorruptionError } from '../errors';
import type { Folder } from '../world/world';
import type { PartitionSnapshot } from './partition-state';

/*
 *   ┌────────┬─────────┬─────────────────────┬─────────────────────┐
 *   │ "VMAN" │ version │ `Manifest`, as JSON │ CRC-32C of the rest │
 *   │ 4      │ 4       │                     │ 4                   │
 *   └────────┴─────────┴─────────────────────┴─────────────────────┘
 */

export const MANIFEST_NAME = 'MANIFEST';
export const DRAFT_NAME = `${MANIFEST_NAME}.draft`;
const MAGIC = 0x564d414e;
const MANIFEST_VERSION = 1;
const FRAME_BYTES = 12;

/** A point in the log, and all that apply needs in order to go on from it. */
export interface Checkpoint {
  readonly schema: SchemaSnapshot;
  readonly partitions: readonly PartitionSnapshot[];
}

/** A checkpoint, and the files that hold everything before it and nothing after. */
export interface Manifest extends Checkpoint {
  readonly clusterTag: number;
  readonly gridSize: number;
  readonly tables: readonly ManifestTable[];
}

export interface ManifestTable {
  readonly tableId: number;
  /** A moving average, from which compaction measures its levels. */
  readonly flushBytes: number;
  readonly files: readonly ManifestFile[];
}

export interface ManifestFile {
  readonly id: string;
  /** Only the tokens of these log partitions are read from the file. Another shard may hold it for the rest. */
  readonly visible: readonly [first: number, end: number];
}

/** It serves them all: each log partition replays from its own offset, and has the same changes in the same order. */
export function newestSchema(checkpoints: readonly Checkpoint[]): SchemaSnapshot {
  return checkpoints
    .map(({ schema }) => schema)
    .reduce((newest, next) => (next.version > newest.version ? next : newest));
}

/** Of them all, as they stand under the newest of their schemas. */
export function partitionsUnder(
  { version }: SchemaSnapshot,
  checkpoints: readonly Checkpoint[],
): PartitionSnapshot[] {
  return checkpoints.flatMap(({ schema, partitions }) =>
    schema.version < version
      ? partitions.map((state) => ({ ...state, schemaVersion: state.schemaVersion ?? schema.version }))
      : partitions,
  );
}

/** Each once. */
export function fileIdsOf({ tables }: Pick<Manifest, 'tables'>): string[] {
  return [...new Set(tables.flatMap(({ files }) => files.map(({ id }) => id)))];
}

export function encodeManifest(manifest: Manifest): Uint8Array {
  const out = new ByteWriter();
  out.uint32(MAGIC);
  out.uint32(MANIFEST_VERSION);
  out.text(JSON.stringify(manifest));
  out.uint32(crc32c(out.subarray()));
  return out.subarray();
}

/** Atomic and durable. `onRenaming` is told of the moment from which a failure may leave the new one in place. */
export async function replaceManifest(
  folder: Folder,
  manifest: Manifest,
  onRenaming?: () => void,
): Promise<void> {
  const draft = folder.create(DRAFT_NAME);
  try {
    draft.append(encodeManifest(manifest));
    await draft.sync();
  } finally {
    draft.close();
  }
  // The names of new files must be durable before a manifest that needs them can be.
  await folder.sync();
  onRenaming?.();
  folder.rename(DRAFT_NAME, MANIFEST_NAME);
  await folder.sync();
}

export function readManifest(folder: Folder): Manifest | undefined {
  if (!folder.list().includes(MANIFEST_NAME)) return undefined;
  const file = folder.open(MANIFEST_NAME);
  try {
    const bytes = new Uint8Array(file.size);
    file.read(0, bytes);
    return decodeManifest(bytes, folder.pathOf(MANIFEST_NAME));
  } finally {
    file.close();
  }
}

function decodeManifest(bytes: Uint8Array, path: string): Manifest {
  const input = ByteReader.over(bytes);
  const checked = bytes.subarray(0, -4);
  if (
    bytes.length < FRAME_BYTES ||
    input.uint32() !== MAGIC ||
    crc32c(checked) !== input.view.getUint32(checked.length)
  ) {
    throw new CorruptionError(`${path} fails its checksum`);
  }
  const version = input.uint32();
  if (version !== MANIFEST_VERSION) {
    throw new CorruptionError(
      `${path} has format version ${version}, and this release reads ${MANIFEST_VERSION}`,
    );
  }
  return JSON.parse(new TextDecoder().decode(checked.subarray(input.start))) as Manifest;
}
