import type { OperationRecord } from '@varve/catalog';
import { type OperationRequest, rest, UnavailableError } from '@varve/cluster';
import type { OperationContext } from './context';
import type { Plan, Task } from './operation-type';
import { NodeError } from './parts/on-each-node';

const POLL_MILLIS = 100;

type Context = Pick<OperationContext, 'ring' | 'replicas' | 'catalog'>;

/** A global request: an operation of its own on each member, side by side. One that fails, or is down, does not stop the others. */
export function onEveryNode(request: OperationRequest, context: Context): Plan {
  return {
    async run(task) {
      const { current } = context.ring;
      const shares = current.members.map(() => 0);
      task.enter(
        request.type.toUpperCase(),
        1,
        () => shares.reduce((sum, share) => sum + share, 0) / shares.length,
      );
      const errors: Error[] = [];
      const runOn = async (memberId: string, index: number): Promise<object | null> => {
        const fail = (message: string): void =>
          void errors.push(new NodeError(current.nameOf(memberId), message));
        try {
          const fields = { ...request.fields, globalRequest: false, node: memberId };
          const record = await seeThrough(
            memberId,
            { ...request, fields },
            (share) => (shares[index] = share),
            task,
            context,
          );
          if (record.state === 'CANCELLED') fail('It was cancelled');
          for (const { message } of record.errors) fail(message);
          return record.response;
        } catch (error) {
          fail((error as Error).message);
          return null;
        }
      };
      const responses = await Promise.all(current.members.map(({ id }, index) => runOn(id, index)));
      if (errors.length > 0) throw new AggregateError(errors);
      return responses.reduce(sumOf) ?? undefined;
    },
  };
}

async function seeThrough(
  memberId: string,
  request: OperationRequest,
  onProgress: (share: number) => void,
  { signal }: Task,
  { replicas, catalog }: Context,
): Promise<OperationRecord> {
  const replica = replicas.of(memberId);
  if (!replica) throw new UnavailableError('The node is down');
  let record = await replica.call('storage.submit', request);
  while (record.completionTime === null) {
    await rest(POLL_MILLIS, signal);
    if (signal.aborted) await replica.call('storage.cancel', record.id);
    signal.throwIfAborted();
    const isLost = replicas.of(memberId)?.node.id !== replica.node.id;
    record = (await catalog.operations.get(record.id).catch(() => undefined)) ?? record;
    if (isLost && record.completionTime === null)
      throw new UnavailableError('The node was lost before it had finished');
    onProgress(record.progress);
  }
  return record;
}

/** Responses hold counts and lists. */
function sumOf(left: object | null, right: object | null): object | null {
  if (!left || !right) return left ?? right;
  const others = right as Record<string, unknown>;
  const add = (value: unknown, other: unknown): unknown =>
    Array.isArray(value) ? value.concat(other) : (value as number) + (other as number);
  return Object.fromEntries(Object.entries(left).map(([name, value]) => [name, add(value, others[name])]));
}
