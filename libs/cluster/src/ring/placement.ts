import type { Ring, RingChange, RingMember } from '@varve/catalog';
import { type KeySpan, tokenBound } from '@varve/engine';
import { TLS_PREFIX } from '@varve/peers';
import { type Grid, type PartitionRun, partitionsOf, replicatedRanges } from '@varve/ring';

export type MemberState = 'normal' | 'joining' | 'leaving';

/** A run of log partitions that have the same replicas, now and after the change under way. */
export interface Range extends PartitionRun {
  readonly span: KeySpan;
  /** Members' ids, sorted. */
  readonly replicas: readonly string[];
  /** Undefined unless a change is under way that gives it others. */
  readonly next: readonly string[] | undefined;
  /** A request needs its consistency level met in each. There are two only while a change switches over. */
  readonly groups: readonly (readonly string[])[];
}

/** Who holds what, by one version of the ring. */
export class Placement {
  readonly version: number;
  /** Those that are joining too. */
  readonly members: readonly RingMember[];
  /** In token order. They cover the grid. */
  readonly ranges: readonly Range[];
  /** By log partition. */
  private readonly rangeByPartition: readonly Range[];

  /** Without a ring, no storage node has started yet, and nobody holds anything. */
  constructor(
    private readonly grid: Grid,
    readonly ring: Ring | undefined,
  ) {
    const { version = 0, members = [], change } = ring ?? {};
    this.version = version;
    this.members = [...members, ...(change?.members.filter(({ id }) => id === change.joining) ?? [])];
    this.ranges = rangesOf(grid, ring);
    this.rangeByPartition = this.ranges.flatMap((range) => partitionsOf(range).map(() => range));
  }

  /** As it would be with that change under way. */
  with(change: RingChange): Placement {
    return new Placement(this.grid, { ...this.ring!, change });
  }

  rangeOf(partition: number): Range {
    return this.rangeByPartition[partition];
  }

  /** Undefined for one that is not on the ring. */
  stateOf(memberId: string): MemberState | undefined {
    const change = this.ring?.change;
    if (change?.joining === memberId) return 'joining';
    if (change?.leaving === memberId) return 'leaving';
    return this.members.some(({ id }) => id === memberId) ? 'normal' : undefined;
  }

  /** On the ring, and done joining. */
  isMember(memberId: string): boolean {
    return this.ring?.members.some(({ id }) => id === memberId) ?? false;
  }

  /** By its id, the start of its id, or its peer address. Undefined unless exactly one fits. */
  memberNamed(name: string, { except }: { except?: string } = {}): RingMember | undefined {
    const fitting = this.members.filter((member) => member.id !== except && answersTo(member, name));
    return fitting.length === 1 ? fitting[0] : undefined;
  }

  /** For messages. */
  nameOf(memberId: string): string {
    return this.members.find(({ id }) => id === memberId)?.address.replace(TLS_PREFIX, '') || memberId;
  }

  /** For the message when a name fits none. */
  get roster(): string {
    return this.members.map(({ id }) => `${id.slice(0, 8)} at ${this.nameOf(id)}`).join(', ');
  }

  /** The log partitions that it is a replica of, ascending. */
  ownedBy(memberId: string): number[] {
    return this.ranges.filter(({ replicas }) => replicas.includes(memberId)).flatMap(partitionsOf);
  }

  /** The same, with those that the change under way will give it. */
  heldBy(memberId: string): number[] {
    return this.ranges.filter((range) => holdersOf(range).includes(memberId)).flatMap(partitionsOf);
  }

  /** Where files must be cut for the next change of members to move them whole. One member alone keeps them large. */
  get cuts(): number[] {
    if (this.members.length < 2) return [];
    const tokens = [...this.members.flatMap((member) => member.tokens), ...this.ring!.foreseen];
    return [...new Set(tokens.map((token) => token % this.grid.size))].sort((left, right) => left - right);
  }
}

/** Its replicas, and those that are to be. */
export function holdersOf({ replicas, next }: Range): readonly string[] {
  return next ? [...new Set([...replicas, ...next])] : replicas;
}

function answersTo({ id, address }: RingMember, name: string): boolean {
  return (
    name !== '' && (id.startsWith(name) || address.replace(TLS_PREFIX, '') === name.replace(TLS_PREFIX, ''))
  );
}

function rangesOf(grid: Grid, ring: Ring | undefined): Range[] {
  const byPartition = (members: readonly RingMember[] = []): string[][] =>
    replicatedRanges(grid.size, members, ring?.replicationFactor ?? 1).flatMap((range) =>
      partitionsOf(range).map(() => range.replicas.map((index) => members[index].id).sort()),
    );
  const now = byPartition(ring?.members);
  const later = ring?.change ? byPartition(ring.change.members) : now;
  const keyAt = (partition: number): string => `${now[partition]?.join()} ${later[partition]?.join()}`;
  const firsts = partitionsOf({ first: 0, end: grid.size }).filter(
    (at) => at === 0 || keyAt(at) !== keyAt(at - 1),
  );
  return firsts.map((first, index) => {
    const end = firsts.at(index + 1) ?? grid.size;
    const replicas = now.at(first) ?? [];
    const next = later.at(first)?.join() === now.at(first)?.join() ? undefined : later[first];
    const span = { start: tokenBound(grid.firstToken(first)), end: tokenBound(grid.firstToken(end)) };
    const groups = next && ring?.change?.step === 'switching' ? [replicas, next] : [replicas];
    return { first, end, span, replicas, next, groups };
  });
}
