import type { Ring, RingMember } from '@varve/catalog';
import { ConflictError } from '@varve/cluster';
import { foreseenTokens, type Grid, withNewMember } from '@varve/ring';

const DEFAULT_REPLICATION_FACTOR = 3;

/** With both, the one takes the other's tokens. */
export interface Intent {
  readonly joining?: Omit<RingMember, 'tokens'>;
  readonly leaving?: string;
  /** It may leave fewer members than replicas. */
  readonly isForced?: boolean;
}

type Shape = Pick<Ring, 'replicationFactor' | 'members'>;

export function firstRing(
  founder: Omit<RingMember, 'tokens'>,
  grid: Grid,
  replicationFactor = DEFAULT_REPLICATION_FACTOR,
): Omit<Ring, 'version'> {
  const empty = { replicationFactor, members: [] };
  return settledRing(empty, membersAfter({ joining: founder }, empty, grid), grid);
}

export function settledRing(
  { replicationFactor }: Shape,
  members: readonly RingMember[],
  grid: Grid,
): Omit<Ring, 'version'> {
  return {
    replicationFactor,
    members,
    foreseen: foreseenTokens({ gridSize: grid.size, replicationFactor, members }),
  };
}

export function membersAfter(
  { joining, leaving, isForced }: Intent,
  { replicationFactor, members }: Shape,
  grid: Grid,
): RingMember[] {
  const staying = members.filter(({ id }) => id !== leaving);
  if (!joining) {
    if (staying.length === 0) throw new ConflictError('The last storage node cannot leave the cluster');
    if (staying.length < replicationFactor && !isForced) {
      throw new ConflictError(
        `That would leave ${staying.length} of the ${replicationFactor} storage nodes that the replication factor calls for. ` +
          'To do it anyway, set "force", or give the command --force.',
      );
    }
    return staying;
  }
  if (leaving !== undefined) {
    if (staying.length === members.length)
      throw new ConflictError(`The member ${leaving} has left the ring, and cannot be replaced`);
    return members.map((member) => (member.id === leaving ? { ...joining, tokens: member.tokens } : member));
  }
  const grown = withNewMember({ gridSize: grid.size, replicationFactor, members }, joining);
  if (!grown)
    throw new ConflictError(
      `A cluster with ${grid.size} log partitions has room for no more than ${grid.size} storage nodes`,
    );
  return grown.map(({ tokens }, index) => ({ ...(members.at(index) ?? joining), tokens }));
}
