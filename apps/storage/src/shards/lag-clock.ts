import type { Offsets } from '@varve/log';

const MAX_MARKS = 1000;

/** Says how long a shard has been behind, from the log's ends as they were seen at earlier times. */
export class LagClock {
  private marks: { readonly ends: Offsets; readonly seenMillis: number }[] = [];

  constructor(private readonly hasReached: (ends: Offsets) => boolean) {}

  /** The age of the oldest sighting that is still not reached. It errs low, by at most the time between calls. */
  secondsBehind(ends: Offsets, nowMillis: number): number {
    if (this.marks.length < MAX_MARKS) this.marks.push({ ends, seenMillis: nowMillis });
    this.marks = this.marks.filter((mark) => !this.hasReached(mark.ends));
    return (nowMillis - (this.marks.at(0)?.seenMillis ?? nowMillis)) / 1000;
  }
}
