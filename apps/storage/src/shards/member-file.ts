import { randomUUID } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { crc32c } from '@node-rs/crc32';
import { type Cluster, ClusterMismatchError } from '@varve/cluster';
import { CorruptionError, DiskFolder } from '@varve/engine';
import { overlaps, type PartitionRun } from '@varve/ring';

// One line of JSON: {"format": 1, "crc32c": that of the member's JSON, "member": `MemberState`}

const NAME = 'MEMBER';
const FORMAT_VERSION = 1;
const SHARD_FOLDER = /^shard-(\d+)-(\d+)$/;

export interface MemberState {
  readonly clusterId: string;
  readonly clusterName: string;
  readonly memberId: string;
  /** It has been a member of the ring, and so must never join it anew with what it holds. */
  readonly hasJoined: boolean;
  /** As it was last set. */
  readonly shardCount?: number;
  /** In token order. Listing a shard here is the one step by which its folder counts. */
  readonly shards: readonly PartitionRun[];
}

/** The file that says whose data folder this is, and which shards it holds. */
export class MemberFile {
  private constructor(
    readonly root: string,
    public state: MemberState,
  ) {}

  /** A folder that has none gets the id given, or a new one. Throws `ClusterMismatchError` if it is another cluster's. */
  static async open(
    dataFolder: string,
    cluster: Cluster,
    memberId: string = randomUUID(),
  ): Promise<MemberFile> {
    const root = join(dataFolder, 'storage');
    const stored = await read(join(root, NAME));
    if (stored && stored.clusterId !== cluster.id) {
      const which =
        stored.clusterName === cluster.name
          ? 'another cluster of this name'
          : `the cluster ${stored.clusterName}`;
      throw new ClusterMismatchError(
        `The data folder ${dataFolder} belongs to ${which}, and not to the one in this catalog. ` +
          "Start it with that cluster's --catalog and --cluster, or give this one an empty folder.",
      );
    }
    if (stored) return new MemberFile(root, stored);
    const shards = await shardFoldersIn(root);
    const isClear = shards.every((run, index) => index === 0 || !overlaps(run, shards[index - 1]));
    if (!isClear)
      throw new CorruptionError(`${join(root, NAME)} is missing, and the shards' folders overlap`);
    const file = new MemberFile(root, {
      clusterId: cluster.id,
      clusterName: cluster.name,
      memberId,
      hasJoined: false,
      shards,
    });
    await file.update({});
    return file;
  }

  /** Atomic and durable. One call at a time. */
  async update(change: Partial<MemberState>): Promise<void> {
    const member = { ...this.state, ...change };
    const folder = await DiskFolder.at(this.root);
    const draft = folder.create(`${NAME}.draft`);
    try {
      draft.append(
        Buffer.from(`${JSON.stringify({ format: FORMAT_VERSION, crc32c: checksumOf(member), member })}\n`),
      );
      await draft.sync();
    } finally {
      draft.close();
    }
    folder.rename(`${NAME}.draft`, NAME);
    this.state = member;
    await folder.sync();
  }
}

export function folderNameOf({ first, end }: PartitionRun): string {
  return `shard-${first}-${end}`;
}

/** In token order, listed or not. */
export async function shardFoldersIn(root: string): Promise<PartitionRun[]> {
  const matches = (await readdir(root).catch(() => [])).flatMap((name) =>
    [SHARD_FOLDER.exec(name)].filter((match) => match !== null),
  );
  return matches
    .map(([, first, end]) => ({ first: Number(first), end: Number(end) }))
    .sort((left, right) => left.first - right.first);
}

function checksumOf(member: MemberState): number {
  return crc32c(JSON.stringify(member));
}

async function read(path: string): Promise<MemberState | undefined> {
  let document: { format?: unknown; crc32c?: unknown; member?: MemberState } | null;
  try {
    document = JSON.parse(await readFile(path, 'utf8')) as typeof document;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    if (!(error instanceof SyntaxError)) throw error;
    document = null;
  }
  if (typeof document?.format === 'number' && document.format !== FORMAT_VERSION)
    throw new CorruptionError(
      `${path} has format version ${document.format}, and this release reads ${FORMAT_VERSION}`,
    );
  if (!document?.member || document.crc32c !== checksumOf(document.member))
    throw new CorruptionError(`${path} fails its checksum`);
  return document.member;
}
