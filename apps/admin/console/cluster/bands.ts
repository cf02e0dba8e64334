import type { RangeView } from '../../src/status/ring-view';

/** A member's unbroken stretch of the ring, in one of the concentric bands. */
export interface Stretch {
  readonly memberId: string;
  readonly band: number;
  readonly first: number;
  readonly end: number;
  /** `coming` and `going`: by the change under way. `missing`: it should serve there, and does not. */
  readonly kind: 'serving' | 'missing' | 'coming' | 'going';
}

/** A member stays in its band for as long as it can. What is still to come lies outside the replicas of today. */
export function stretchesOf(ranges: readonly RangeView[]): Stretch[] {
  const replicaBands = Math.max(...ranges.map(({ replicas }) => replicas.length));
  const stretches: Stretch[] = [];
  let bands: (string | undefined)[] = [];
  for (const range of ranges) {
    const { first, end, replicas, next = [] } = range;
    const kept = bands.slice(0, replicaBands).map((id) => replicas.find((replica) => replica === id));
    const unplaced = replicas.filter((id) => !kept.includes(id));
    bands = [
      ...Array.from({ length: replicaBands }, (_, band) => kept[band] ?? unplaced.shift()),
      ...next.filter((id) => !replicas.includes(id)),
    ];
    for (const [band, memberId] of bands.entries()) {
      if (memberId === undefined) continue;
      const kind = kindOf(memberId, range);
      const before = stretches.findIndex(
        (other) =>
          other.end === first && other.band === band && other.memberId === memberId && other.kind === kind,
      );
      if (before < 0) stretches.push({ memberId, band, first, end, kind });
      else stretches[before] = { ...stretches[before], end };
    }
  }
  return stretches;
}

function kindOf(memberId: string, { replicas, serving, next = replicas }: RangeView): Stretch['kind'] {
  if (!replicas.includes(memberId)) return 'coming';
  if (!serving.includes(memberId)) return 'missing';
  return next.includes(memberId) ? 'serving' : 'going';
}
