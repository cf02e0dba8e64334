import type { NodeRecord } from '@varve/catalog';
import type { Offsets } from '@varve/log';
import { partitionsOf } from '@varve/ring';
import type { CallName, CallPayload, CallResult } from '../peers/calls';
import type { Confirmed, ConfirmRequest, ReplicaRead, ShardPage, StorageDescription } from './local-storage';

/** One run of a storage node that is up, this one or another. Nothing that is known of it holds for its next run. */
export abstract class Replica {
  /** Undefined until it has been heard from. */
  description: StorageDescription | undefined = undefined;
  /** By log partition that it has a shard for: whether that serves. */
  private servingByPartition = new Map<number, boolean>();

  abstract readonly node: NodeRecord;
  abstract readonly isLocal: boolean;
  /** How long it has owed an answer to a read without giving any. */
  abstract readonly silentMillis: number;

  constructor(readonly memberId: string) {}

  holds(partition: number): boolean {
    return this.servingByPartition.has(partition);
  }

  serves(partition: number): boolean {
    return this.servingByPartition.get(partition) === true;
  }

  describedAs(description: StorageDescription): void {
    this.description = description;
    this.servingByPartition = new Map(
      description.shards.flatMap((shard) =>
        partitionsOf(shard).map((partition) => [partition, shard.isServing] as const),
      ),
    );
  }

  /** As far as it has said, so it may be further. -1 if it has not. */
  abstract offsetOf(partition: number): number;
  /** Of its serving shards, as of a moment after this call. */
  abstract position(): Promise<Offsets>;
  abstract confirm(request: ConfirmRequest, signal: AbortSignal): Promise<Confirmed>;
  abstract read(read: ReplicaRead): Promise<ShardPage>;
  /** Throws `UnavailableError` if the node is lost before it answers. */
  abstract call<Name extends CallName>(
    name: Name,
    payload: CallPayload<Name>,
    signal?: AbortSignal,
  ): Promise<CallResult<Name>>;
}
