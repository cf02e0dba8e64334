import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DiskFolder, dumpSummary, InspectedFile } from '@varve/engine/inspect';
import type { Client } from 'cassandra-driver';
import { BLOB_BYTES, BLOBS_TABLE, writeBlobs } from '../backup/blobs';
import { assertStored, awaitCompactions } from '../ingest/varve-drain';
import { MIB } from '../printing';
import { type BenchCluster, type ClusterNode, KEYSPACE } from './bench-cluster';

const RING_WIDTH = 2n ** 64n;
const FLUSHES = 3;
/** For the old nodes to give up their ranges, and to begin whatever that makes them compact. */
const AFTERMATH_MILLIS = 5000;

export interface Growth {
  /** The mean of the three, each of which holds everything. */
  readonly replicaBytes: number;
  /** Of the ring, as the driver works it out from the tokens. */
  readonly fraction: number;
  readonly copiedBytes: number;
  /** From the new node's start until all see it serve. */
  readonly seconds: number;
  readonly filesBefore: number;
  /** Those with keys on both sides of one of the new node's tokens. */
  readonly uncutFiles: number;
  /** On any node, and not mere copies. */
  readonly writtenFiles: number;
  /** Those of them that no uncut file accounts for. */
  readonly rewrittenFiles: number;
  /** Of all four nodes, afterwards. */
  readonly bytesAfter: number;
}

interface StoredFile {
  readonly name: string;
  readonly inode: number;
  readonly bytes: number;
  readonly firstToken: bigint;
  readonly lastToken: bigint;
}

/** Nothing is written meanwhile, so any new file is the join's doing. */
export async function measureGrowth(cluster: BenchCluster, mib: number): Promise<Growth> {
  const blobCount = await fill(cluster, mib);
  const before = await Promise.all(cluster.nodes.map(filesOf));

  console.error('Adding a fourth node…');
  const startMillis = performance.now();
  const added = await cluster.add();
  const seconds = (performance.now() - startMillis) / 1000;
  await sleep(AFTERMATH_MILLIS);
  for (const { varve } of cluster.nodes) await awaitCompactions(varve);
  const after = await Promise.all(cluster.nodes.map(filesOf));
  await assertStored(added.varve, blobCount, BLOBS_TABLE);

  const { tokens, fraction } = placeOf(await cluster.connect(), `${added.host}:${cluster.servers.ports.cql}`);
  const uncut = before
    .flat()
    .filter((file) => tokens.some((token) => file.firstToken <= token && token < file.lastToken));
  const written = after.flatMap((files, place) =>
    files.filter(({ name, inode }) => {
      const own = before.at(place);
      return own
        ? !own.some((old) => old.name === name && old.inode === inode)
        : !before.flat().some((old) => old.name === name);
    }),
  );
  const overlapsUncut = (file: StoredFile): boolean =>
    uncut.some((old) => old.firstToken <= file.lastToken && file.firstToken <= old.lastToken);
  return {
    replicaBytes: bytesOf(before.flat()) / before.length,
    fraction,
    copiedBytes: copiedBytesIn(await added.varve.text('/metrics')),
    seconds,
    filesBefore: before.flat().length,
    uncutFiles: uncut.length,
    writtenFiles: written.length,
    rewrittenFiles: written.filter((file) => !overlapsUncut(file)).length,
    bytesAfter: bytesOf(after.flat()),
  };
}

async function fill({ nodes, servers }: BenchCluster, mib: number): Promise<number> {
  console.error(`Filling a table to ${mib} MiB…`);
  const perFlush = Math.ceil((mib * MIB) / BLOB_BYTES / FLUSHES);
  for (let flush = 0; flush < FLUSHES; flush++) {
    await writeBlobs(servers.ports.cql, flush * perFlush, (flush + 1) * perFlush, nodes[0].host);
    const query = `INSERT INTO ${BLOBS_TABLE} (id) VALUES (0)`;
    await nodes[0].varve.call('POST', '/cql', { query, consistency: 'ALL' });
    await Promise.all(nodes.map(({ varve }) => varve.flush()));
  }
  for (const { varve } of nodes) await awaitCompactions(varve);
  return perFlush * FLUSHES;
}

/** A file that two shards share counts once. */
async function filesOf({ dataFolder }: ClusterNode): Promise<StoredFile[]> {
  const folder = join(dataFolder, 'storage');
  const byInode = new Map<number, StoredFile>();
  for (const entry of await readdir(folder, { recursive: true })) {
    if (!entry.endsWith('.sst')) continue;
    const path = join(folder, entry);
    const { ino: inode, size: bytes } = await stat(path);
    byInode.set(inode, { name: basename(path), inode, bytes, ...tokensIn(path) });
  }
  return [...byInode.values()];
}

function tokensIn(path: string): Pick<StoredFile, 'firstToken' | 'lastToken'> {
  const file = DiskFolder.existing(dirname(path)).open(basename(path));
  try {
    // They are too large for the numbers of `JSON.parse`.
    const matches = dumpSummary(new InspectedFile(file, path)).matchAll(/"token":"?(-?\d+)/g);
    const [firstToken, lastToken] = [...matches].map(([, digits]) => BigInt(digits));
    return { firstToken, lastToken };
  } finally {
    file.close();
  }
}

function placeOf({ metadata, hosts }: Client, address: string): { tokens: bigint[]; fraction: number } {
  let width = 0n;
  for (const range of metadata.getTokenRanges()) {
    if (!metadata.getReplicas(KEYSPACE, range).some((host) => host.address === address)) continue;
    const [start, end] = [range.start, range.end].map((token) => BigInt(String(token.getValue())));
    width += (end - start + RING_WIDTH) % RING_WIDTH;
  }
  return { tokens: hosts.get(address).tokens.map(BigInt), fraction: Number(width) / Number(RING_WIDTH) };
}

function copiedBytesIn(metrics: string): number {
  const series = [...metrics.matchAll(/^varve_shard_copied_bytes\S* (\S+)$/gm)];
  if (series.length === 0) throw new Error('GET /metrics has no varve_shard_copied_bytes');
  return series.reduce((sum, [, value]) => sum + Number(value), 0);
}

function bytesOf(files: readonly StoredFile[]): number {
  return files.reduce((sum, { bytes }) => sum + bytes, 0);
}
