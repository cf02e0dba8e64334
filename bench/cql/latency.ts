import { setTimeout as sleep } from 'node:timers/promises';
import type { Percentiles } from '../engine/latency';

/** Of point reads, and as many writes. */
export const REQUESTS_PER_SECOND = 500;

export interface Timings extends Percentiles {
  readonly count: number;
}

export interface Latency {
  readonly seconds: number;
  readonly reads: Timings;
  readonly writes: Timings;
}

export function timingsOf(millis: readonly number[]): Timings {
  const sorted = Float64Array.from(millis).sort();
  const at = (fraction: number): number => sorted[Math.ceil(sorted.length * fraction) - 1];
  return { count: sorted.length, p50Millis: at(0.5), p99Millis: at(0.99), maxMillis: at(1) };
}

/**
 * Sends reads and writes in turn for as long as `work` lasts. A request never waits for the one before, so a stall
 * of the server counts for all that it delays.
 */
export async function latencyDuring(
  requests: { send(workload: 'reads' | 'writes'): Promise<void> },
  work: Promise<unknown>,
): Promise<Latency> {
  const millis = { reads: [] as number[], writes: [] as number[] };
  const answers: Promise<unknown>[] = [];
  let failure: Error | undefined;
  let isOver = false;
  const fail = (error: Error): Error => (failure ??= error);
  void work.catch(fail).finally(() => (isOver = true));

  const startMillis = performance.now();
  for (let index = 0; !failure && (!isOver || index < 2); index++) {
    const dueMillis = startMillis + (index * 1000) / (2 * REQUESTS_PER_SECOND);
    while (performance.now() < dueMillis) await sleep(1);
    const workload = index % 2 === 0 ? 'reads' : 'writes';
    const sentMillis = performance.now();
    answers.push(
      requests.send(workload).then(() => millis[workload].push(performance.now() - sentMillis), fail),
    );
  }
  const seconds = (performance.now() - startMillis) / 1000;
  await Promise.all(answers);
  if (failure) throw failure;
  return { seconds, reads: timingsOf(millis.reads), writes: timingsOf(millis.writes) };
}
