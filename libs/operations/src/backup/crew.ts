import { type Replica, rest } from '@varve/cluster';
import type { PartitionRun } from '@varve/ring';
import type { OperationContext } from '../context';
import type { Task } from '../operation-type';
import { onEachNode } from '../parts/on-each-node';
import { Part } from '../parts/part';
import type { PartKind } from '../parts/part-kind';
import type { Supervision } from './steps';

const PROGRESS_INTERVAL_MILLIS = 100;
/** After one node has failed, for the others to fail for their own reasons. */
const GRACE_MILLIS = 2000;

/** The log partitions that one node sees to. */
export interface Share {
  readonly replica: Replica;
  /** Ascending. */
  readonly runs: readonly PartitionRun[];
}

export interface Hand<Methods extends object> extends Share {
  readonly part: Part<Methods>;
}

type Work<Methods extends object, Result> = (hand: Hand<Methods>) => Promise<Result>;

/** The parts of one operation, which take each step together. */
export class Crew<Methods extends Supervision> {
  private constructor(
    readonly hands: readonly Hand<Methods>[],
    private readonly task: Task,
    private readonly isPatient = false,
  ) {}

  /** A cancellation halts the parts and leaves them open, so that the work can have them undo what they did. */
  static async lend<Order, Methods extends Supervision, Result>(
    kind: PartKind<Order & Pick<Share, 'runs'>, Methods>,
    { order, shares }: { readonly order: Order; readonly shares: readonly Share[] },
    task: Task,
    { lifetime }: Pick<OperationContext, 'lifetime'>,
    work: (crew: Crew<Methods>) => Promise<Result>,
  ): Promise<Result> {
    task.signal.throwIfAborted();
    const hands = shares.map(({ replica, runs }) => ({
      replica,
      runs,
      part: Part.open(replica, kind, { ...order, runs }, lifetime.stopping),
    }));
    const crew = new Crew(hands, task);
    const halt = (): void => crew.halt();
    task.signal.addEventListener('abort', halt);
    try {
      return await work(crew);
    } finally {
      task.signal.removeEventListener('abort', halt);
      await Promise.all(hands.map(({ part }) => part.close()));
    }
  }

  /** The same parts, for steps whose failure the operation outlives. */
  get patient(): Crew<Methods> {
    return new Crew(this.hands, this.task, true);
  }

  /** Throws the failures together, each with its node. Unless the crew is patient, the first soon halts the rest. */
  async each<Result>(work: Work<Methods, Result>): Promise<Result[]> {
    let timer: NodeJS.Timeout | undefined;
    let isHalted = false;
    const halt = (): void => {
      isHalted = true;
      this.halt();
    };
    const failed = (error: unknown): Result => {
      // The failure that halted it is thrown, so this result goes nowhere.
      if (isHalted) return undefined as Result;
      if (!this.isPatient) timer ??= setTimeout(halt, GRACE_MILLIS);
      throw error;
    };
    return onEachNode(this.hands, (hand) => work(hand).catch(failed)).finally(() => clearTimeout(timer));
  }

  /** The same, as a phase of the task, which is as far as its slowest node. */
  inPhase<Result>(phase: string, until: number, work: Work<Methods, Result>): Promise<Result[]> {
    const doneShares = new Map(this.hands.map((hand) => [hand, 0]));
    this.task.enter(phase, until, () => Math.min(...doneShares.values()));
    return this.each(async (hand) => {
      const ending = new AbortController();
      const part: Part<Supervision> = hand.part;
      const ask = (): Promise<unknown> =>
        part
          .call('doneShare')
          .then((share) => doneShares.set(hand, share))
          .catch(() => undefined);
      const follow = async (): Promise<void> => {
        while (!ending.signal.aborted) await rest(PROGRESS_INTERVAL_MILLIS, ending.signal).then(ask);
      };
      const following = follow();
      const result = await work(hand).finally(() => {
        ending.abort();
        return following;
      });
      doneShares.set(hand, 1);
      return result;
    });
  }

  private halt(): void {
    const hands: readonly Hand<Supervision>[] = this.hands;
    for (const { part } of hands) part.call('halt').catch(() => undefined);
  }
}
