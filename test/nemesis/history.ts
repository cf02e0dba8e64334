/** `refused` is an error by which Varve promises that nothing was written, so that a driver may try again. */
export type Outcome = 'acknowledged' | 'refused' | 'in doubt';

/** Times are ticks of one counter, so they only say which came first. */
export interface Interval {
  readonly start: number;
  readonly end: number;
}

export interface RegisterWrite extends Interval {
  readonly outcome: Outcome;
}

export interface RegisterRead extends Interval {
  /** The write with the index `n` sets it to `n + 1`, and 0 is no value. */
  readonly value: number;
  readonly through: string;
}

/** It has one writer, who waits for each outcome. */
export interface Register {
  readonly writes: RegisterWrite[];
  readonly reads: RegisterRead[];
}

/** Each of a counter's increments adds another power of four, so that the sum tells how often each was applied. */
const INCREMENTS_PER_COUNTER = 16;
const BASE = 4;

const ALLOWED_TIMES: Record<Outcome, readonly number[]> = {
  acknowledged: [1],
  refused: [0],
  'in doubt': [0, 1],
};

export function incrementOf(id: number) {
  return { counter: Math.floor(id / INCREMENTS_PER_COUNTER), amount: BASE ** (id % INCREMENTS_PER_COUNTER) };
}

/** By the ids of the increments, without those that were never applied. */
export function timesIncremented(sums: ReadonlyMap<number, number>): Map<number, number> {
  const times = new Map<number, number>();
  for (const [counter, sum] of sums) {
    for (let place = 0; place < INCREMENTS_PER_COUNTER; place++) {
      const above = Math.floor(sum / BASE ** place);
      const digit = place === INCREMENTS_PER_COUNTER - 1 ? above : above % BASE;
      if (digit !== 0) times.set(counter * INCREMENTS_PER_COUNTER + place, digit);
    }
  }
  return times;
}

/** A write's id is its index in `outcomes`. */
export function writeViolations(
  name: string,
  outcomes: readonly Outcome[],
  times: ReadonlyMap<number, number>,
): string[] {
  const wrong = outcomes.flatMap((outcome, id) => {
    const applied = times.get(id) ?? 0;
    return ALLOWED_TIMES[outcome].includes(applied)
      ? []
      : `${name} ${id} was ${outcome}, and applied ${applied} times`;
  });
  const invented = [...times.keys()].filter((id) => outcomes[id] === undefined);
  return [...wrong, ...invented.map((id) => `${name} ${id} was never sent, and yet applied`)];
}

/**
 * A read must not return a value that was overwritten by a write acknowledged before the read began. A write in doubt
 * may take effect however late, and so is known to be overwritten only by those that began after someone had read it.
 */
export function registerViolations(name: string, { writes, reads }: Register): string[] {
  const acknowledged = writes.filter(({ outcome }) => outcome === 'acknowledged');
  const appliedBy = [
    -Infinity,
    ...writes.map(({ outcome, end }) => (outcome === 'acknowledged' ? end : Infinity)),
  ];
  for (const { value, end } of reads) if (end < appliedBy[value]) appliedBy[value] = end;

  let endedCount = 0;
  return reads
    .toSorted((left, right) => left.start - right.start)
    .flatMap(({ value, start, end, through }) => {
      const seen = `${name} was read as ${value} through ${through}`;
      const write: RegisterWrite | undefined = writes[value - 1];
      if (value !== 0 && (!write || write.start > end)) return `${seen}, before that was written`;
      if (write?.outcome === 'refused') return `${seen}, though that write was refused`;
      while (acknowledged[endedCount]?.end < start) endedCount++;
      const latest: RegisterWrite | undefined = acknowledged[endedCount - 1];
      if (!latest || latest.start < appliedBy[value]) return [];
      return `${seen}, after ${writes.indexOf(latest) + 1} was acknowledged`;
    });
}
