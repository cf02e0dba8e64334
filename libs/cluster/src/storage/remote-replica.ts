import type { NodeRecord } from '@varve/catalog';
import type { Offsets } from '@varve/log';
import type { CallName, CallPayload, CallResult } from '../peers/calls';
import type { Peer } from '../peers/peer';
import type { RingRegistry } from '../ring/ring-registry';
import { rest } from '../waiting';
import type { Confirmed, ConfirmRequest, Position, ReplicaRead, ShardPage } from './local-storage';
import { Replica } from './replica';

/** For a node that has opened its peer port and not yet its storage service. */
const RETRY_MILLIS = 50;

/** The storage service of another node, for as long as one connection to it lasts. */
export class RemoteReplica extends Replica {
  readonly isLocal = false;
  private readonly offsets = new Map<number, number>();
  private asking: Promise<unknown> = Promise.resolve();
  private nextAsking: Promise<Offsets> | undefined = undefined;
  private owedCount = 0;
  private silentSinceMillis = 0;

  constructor(
    readonly peer: Peer,
    private readonly ring: RingRegistry,
  ) {
    super(peer.record.memberId!);
  }

  get node(): NodeRecord {
    return this.peer.record;
  }

  get silentMillis(): number {
    return this.owedCount === 0 ? 0 : performance.now() - this.silentSinceMillis;
  }

  /** Keeps the description current, until the signal aborts. */
  async follow(onChange: () => void, signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      const known = this.description?.revision ?? -1;
      const description = await this.peer.call('storage.describe', known, signal).catch(() => undefined);
      if (!description) {
        await rest(RETRY_MILLIS, signal);
        continue;
      }
      this.describedAs(description);
      // A shard that is copied anew may begin further back.
      for (const partition of this.offsets.keys())
        if (!this.serves(partition)) this.offsets.delete(partition);
      this.ring.adopt(description.ring);
      onChange();
    }
  }

  offsetOf(partition: number): number {
    return this.offsets.get(partition) ?? -1;
  }

  /** One call is out at a time, and all who ask meanwhile share the next. */
  position(): Promise<Offsets> {
    if (this.nextAsking) return this.nextAsking;
    const next = this.asking.then(async () => {
      this.nextAsking = undefined;
      return this.heard(await this.owed(this.peer.call('storage.position', this.ring.current.version)))
        .offsets;
    });
    this.asking = next.catch(() => undefined);
    return (this.nextAsking = next);
  }

  async confirm(request: ConfirmRequest, signal: AbortSignal): Promise<Confirmed> {
    return this.heard(await this.peer.call('storage.confirm', request, signal));
  }

  async read(read: ReplicaRead): Promise<ShardPage> {
    const { page, offsets } = await this.owed(this.peer.call('storage.read', read));
    this.heard({ offsets, ring: undefined });
    return page;
  }

  call<Name extends CallName>(
    name: Name,
    payload: CallPayload<Name>,
    signal?: AbortSignal,
  ): Promise<CallResult<Name>> {
    return this.peer.call(name, payload, signal);
  }

  private heard<Answer extends Position>(answer: Answer): Answer {
    for (const [partition, offset] of answer.offsets) this.offsets.set(partition, offset);
    this.ring.adopt(answer.ring);
    return answer;
  }

  private owed<Answer>(call: Promise<Answer>): Promise<Answer> {
    if (this.owedCount++ === 0) this.silentSinceMillis = performance.now();
    return call.finally(() => {
      this.owedCount--;
      this.silentSinceMillis = performance.now();
    });
  }
}
