import type { NodeRecord } from '@varve/catalog';
import type { Offsets } from '@varve/log';
import type { Switchboard } from '@varve/peers';
import type { CallName, CallPayload, CallResult } from '../peers/calls';
import type { NodeDirectory } from '../peers/node-directory';
import { NEVER } from '../waiting';
import type { Confirmed, ConfirmRequest, LocalStorage, ReplicaRead, ShardPage } from './local-storage';
import { Replica } from './replica';

/** The storage service of this process, reached without a connection. */
export class OwnReplica extends Replica {
  readonly isLocal = true;
  readonly silentMillis = 0;

  constructor(
    readonly storage: LocalStorage,
    private readonly nodes: NodeDirectory,
    private readonly switchboard: Switchboard,
  ) {
    super(storage.memberId);
    this.describedAs(storage.describe());
  }

  get node(): NodeRecord {
    return this.nodes.self;
  }

  offsetOf(partition: number): number {
    return this.storage.offsetOf(partition);
  }

  position(): Promise<Offsets> {
    return Promise.resolve(this.storage.position(Infinity).offsets);
  }

  confirm(request: ConfirmRequest, signal: AbortSignal): Promise<Confirmed> {
    return this.storage.confirm(request, signal);
  }

  read(read: ReplicaRead): Promise<ShardPage> {
    return this.storage.read(read);
  }

  call<Name extends CallName>(
    name: Name,
    payload: CallPayload<Name>,
    signal = NEVER,
  ): Promise<CallResult<Name>> {
    return this.switchboard.call(name, payload, signal) as Promise<CallResult<Name>>;
  }
}
