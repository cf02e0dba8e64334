import type { OperationContext } from '../context';

/** What a part's own work sees of the operation. */
export interface PartTask {
  /** Differs for every part, so it can name a scratch folder or a hold on the log. */
  readonly id: string;
  /** Aborts when the operation has given the part up, its node is lost, or this node stops. */
  readonly signal: AbortSignal;
}

/**
 * A storage node's share of an operation that runs on another node, or on itself. The operation opens a part on each node, and
 * calls its methods phase by phase. The order, the arguments and the results are plain data.
 */
export interface PartKind<Order = never, Methods extends object = object> {
  readonly kind: string;
  /** Gets ready, hands its methods to `use`, and cleans up once that has ended. */
  open(
    order: Order,
    task: PartTask,
    context: OperationContext,
    use: (methods: Methods) => Promise<void>,
  ): Promise<void>;
}
