/** How many of a range's replicas a request needs. */
export type Quorum = 'one' | 'two' | 'three' | 'majority' | 'all';

export function requiredOf(quorum: Quorum, replicaCount: number): number {
  switch (quorum) {
    case 'one':
      return 1;
    case 'two':
      return 2;
    case 'three':
      return 3;
    case 'majority':
      return (replicaCount >> 1) + 1;
    case 'all':
      return Math.max(1, replicaCount);
  }
}

export interface ReplicaCounts {
  readonly required: number;
  /** That are alive, or that have answered. */
  readonly present: number;
}

/** Of the first group in which too few have answered. Undefined if the quorum is met in all. */
export function shortfall(
  groups: readonly (readonly string[])[],
  quorum: Quorum,
  hasAnswered: (memberId: string) => boolean,
): ReplicaCounts | undefined {
  for (const group of groups) {
    const required = requiredOf(quorum, group.length);
    let present = 0;
    for (const memberId of group) if (hasAnswered(memberId)) present++;
    if (present < required) return { required, present };
  }
  return undefined;
}
