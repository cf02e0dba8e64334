import type { LogHold } from '@varve/catalog';
import { holdersOf, type Placement } from '@varve/cluster';

/**
 * The offset below which no member needs the log partition. One that should hold it and has not said how far it has got needs it
 * all. A hold counts only until it expires, and a member's that has left not at all.
 */
export function neededFrom(
  partition: number,
  placement: Placement,
  holds: readonly LogHold[],
  hasExpired: (hold: LogHold) => boolean,
): number {
  const holders = holdersOf(placement.rangeOf(partition));
  const needs = placement.members.map(({ id }) => {
    const hold = holds.find(({ memberId }) => memberId === id);
    if (hold && hasExpired(hold)) return Infinity;
    return hold?.offsets.find(([held]) => held === partition)?.[1] ?? (holders.includes(id) ? 0 : Infinity);
  });
  return Math.min(...needs);
}
