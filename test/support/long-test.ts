import { lengthFactor } from './seeded';

/** For a case that costs too much for every run, and whose ground a quicker one mostly covers. */
export function longTest(name: string, run: () => Promise<void>, patienceMillis = 400_000) {
  if (lengthFactor > 1) test(name, run, patienceMillis);
}
