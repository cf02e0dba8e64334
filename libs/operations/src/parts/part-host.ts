import { type CallPayload, UnavailableError, unlessAborted } from '@varve/cluster';
import type { OperationContext } from '../context';
import { CLOSE } from './part';
import { PART_KINDS } from './part-list';

type Methods = Record<string, (...args: unknown[]) => unknown>;

/** The parts that this node has in operations. */
export class PartHost {
  private readonly methodsById = new Map<string, Promise<Methods>>();
  private readonly running = new Set<Promise<unknown>>();

  constructor(private readonly context: OperationContext) {}

  /** Resolves once the part has been closed, and has cleaned up. */
  async open({ id, kind, order }: CallPayload<'storage.openPart'>, caller: AbortSignal): Promise<void> {
    const { context } = this;
    const declared = PART_KINDS.get(kind);
    if (!declared) throw new Error(`Its release of Varve, ${context.version}, cannot take part in this`);
    const ending = new AbortController();
    const end = (): void =>
      ending.abort(new UnavailableError('The node is stopping, or has lost the operation'));
    const causes = [caller, context.lifetime.stopping];
    for (const cause of causes) cause.addEventListener('abort', end);
    if (causes.some(({ aborted }) => aborted)) end();

    let offer!: (methods: Methods) => void;
    const offered = new Promise<Methods>((resolve) => (offer = resolve));
    const use = (methods: object): Promise<void> =>
      unlessAborted(
        new Promise((close) => offer(Object.assign(methods as Methods, { [CLOSE]: close }))),
        ending.signal,
      );
    const work = declared.open(order as never, { id, signal: ending.signal }, context, use);
    const methods = Promise.race([offered, work.then(() => offered)]);
    methods.catch(() => undefined);
    this.methodsById.set(id, methods);
    this.running.add(work);
    try {
      await work;
    } finally {
      for (const cause of causes) cause.removeEventListener('abort', end);
      this.running.delete(work);
      this.methodsById.delete(id);
      context.holds.release(id);
    }
  }

  async step({ id, method, args }: CallPayload<'storage.stepPart'>): Promise<unknown> {
    const methods = await this.methodsById.get(id);
    if (!methods) throw new UnavailableError('The node no longer takes part in the operation');
    return methods[method](...args);
  }

  /** Call it once the node is stopping. */
  async stopped(): Promise<void> {
    await Promise.allSettled(this.running);
  }
}
