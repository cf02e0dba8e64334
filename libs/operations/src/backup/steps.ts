import type { PartTask } from '../parts/part-kind';

/** What a `Crew` asks of any part, beside its steps. */
export interface Supervision {
  /** Of the latest step. */
  doneShare(): number;
  /** Cuts short every step that heeds the signal, now and later. The part stays open. */
  halt(): void;
}

type Step = (...args: never[]) => Promise<unknown>;

/** A part's side of a `Crew`. */
export class Steps {
  readonly signal: AbortSignal;
  /** A step sets it to tell how far it has got. */
  measure = (): number => 0;
  private readonly halting = new AbortController();
  private readonly running = new Set<Promise<unknown>>();

  constructor(task: PartTask) {
    this.signal = AbortSignal.any([task.signal, this.halting.signal]);
  }

  /** Ends only once no step is running, so that none works in a folder that is being removed. */
  async offer<Methods extends Record<keyof Methods, Step>>(
    methods: Methods,
    use: (offered: Methods & Supervision) => Promise<void>,
  ): Promise<void> {
    const steps = Object.entries<Step>(methods).map(([name, step]) => [name, this.tracked(step)]);
    const halt = (): void => this.halting.abort(new Error('The operation has ended'));
    try {
      // A step with nothing to do divides nothing by nothing.
      await use({ ...(Object.fromEntries(steps) as Methods), doneShare: () => this.measure() || 0, halt });
    } finally {
      halt();
      await Promise.allSettled(this.running);
    }
  }

  private tracked(step: Step): Step {
    return (...args) => {
      this.measure = () => 0;
      const work = step(...args);
      this.running.add(work);
      return work.finally(() => this.running.delete(work));
    };
  }
}
