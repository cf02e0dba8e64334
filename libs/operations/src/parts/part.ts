import { randomUUID } from 'node:crypto';
import type { Replica } from '@varve/cluster';
import type { PartKind } from './part-kind';

/** The method that every part has, which ends it. */
export const CLOSE = '(close)';

type Arguments<Method> = Method extends (...args: infer Args) => unknown ? Args : never;
type Result<Method> = Method extends (...args: never[]) => infer Value ? Awaited<Value> : never;

/** The operation's end of one node's part. It lasts until it is closed, the signal aborts, or either node loses the other. */
export class Part<Methods extends object> {
  private readonly id = randomUUID();
  private readonly opened: Promise<void>;
  private failure: Error | undefined = undefined;

  private constructor(
    readonly replica: Replica,
    kind: string,
    order: unknown,
    private readonly signal: AbortSignal,
  ) {
    this.opened = replica
      .call('storage.openPart', { id: this.id, kind, order }, signal)
      .catch((error: Error) => void (this.failure = error));
  }

  /** A failure to open shows in the first call. */
  static open<Order, Methods extends object>(
    replica: Replica,
    { kind }: PartKind<Order, Methods>,
    order: Order,
    signal: AbortSignal,
  ): Part<Methods> {
    return new Part(replica, kind, order, signal);
  }

  /** Several may be under way at once. */
  async call<Method extends keyof Methods & string>(
    method: Method,
    ...args: Arguments<Methods[Method]>
  ): Promise<Result<Methods[Method]>> {
    try {
      return (await this.replica.call(
        'storage.stepPart',
        { id: this.id, method, args },
        this.signal,
      )) as Result<Methods[Method]>;
    } catch (error) {
      throw this.failure ?? error;
    }
  }

  /** Resolves once the node has cleaned up, or is lost. It never rejects. */
  async close(): Promise<void> {
    await this.replica
      .call('storage.stepPart', { id: this.id, method: CLOSE, args: [] }, this.signal)
      .catch(() => undefined);
    await this.opened;
  }
}
