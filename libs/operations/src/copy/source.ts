import type { Manifest } from '@varve/engine';
import type { PartitionRun } from '@varve/ring';
import type { OperationContext } from '../context';

export type CopyContext = Pick<
  OperationContext,
  | 'settings'
  | 'metrics'
  | 'cluster'
  | 'catalog'
  | 'log'
  | 'ring'
  | 'replicas'
  | 'memberId'
  | 'folders'
  | 'ledger'
>;

export interface CopyTask {
  readonly signal: AbortSignal;
  /** Is told how many of the run's log partitions the piece has, and what share of it has come. */
  report(partitionCount: number, doneShare: number): void;
}

/**
 * Somewhere to copy a shard from. It brings the files for the start of the run, or for all of it, to the incoming folder, and
 * returns their manifest. It throws with the reason if it cannot.
 */
export type Source = (run: PartitionRun, task: CopyTask, context: CopyContext) => Promise<Manifest>;
