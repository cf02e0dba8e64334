import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE_MILLIS = 45_000;
const SHORTEST_PAUSE_MILLIS = 25;
const LONGEST_PAUSE_MILLIS = 250;

/** Repeats an assertion until it holds, ever less often, since asking takes time from what is awaited. */
export async function eventually<T>(
  assertion: () => T | Promise<T>,
  patienceMillis = PATIENCE_MILLIS,
): Promise<T> {
  for (const start = Date.now(); ;) {
    try {
      return await assertion();
    } catch (error) {
      const waitedMillis = Date.now() - start;
      if (waitedMillis > patienceMillis) throw error;
      await sleep(Math.min(SHORTEST_PAUSE_MILLIS + waitedMillis / 10, LONGEST_PAUSE_MILLIS));
    }
  }
}
