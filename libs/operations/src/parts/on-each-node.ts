import type { Replica } from '@varve/cluster';

/** A failure on one node. The operation's record names that node as its source. */
export class NodeError extends Error {
  constructor(
    readonly source: string,
    message: string,
  ) {
    super(message);
  }
}

/** Side by side, and each to its end. It then throws the failures together, each with its node. */
export async function onEachNode<Item extends { readonly replica: Replica }, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const outcomes = await Promise.allSettled(items.map(work));
  const failures = outcomes.flatMap((outcome, index) => {
    if (outcome.status === 'fulfilled') return [];
    const error = outcome.reason as Error;
    const causes = error instanceof AggregateError ? (error.errors as Error[]) : [error];
    const { peerAddress } = items[index].replica.node;
    return causes.map((cause) => (peerAddress === '' ? cause : new NodeError(peerAddress, cause.message)));
  });
  if (failures.length > 0) throw new AggregateError(failures, failures[0].message);
  return outcomes.map((outcome) => (outcome as PromiseFulfilledResult<Result>).value);
}
