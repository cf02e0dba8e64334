import type { RingMember } from '@varve/catalog';
import type { Placement, Replica, ShardStatus } from '@varve/cluster';
import { describeRuns, type Grid, type PartitionRun, partitionsOf, runsOf } from '@varve/ring';
import type { MemberView, RingView } from './ring-view';

/** What one node has learnt of a member. */
export interface Sighting {
  /** Undefined unless it is up. */
  readonly replica: Pick<Replica, 'description' | 'holds' | 'serves'> | undefined;
  /** Undefined unless it has answered. */
  readonly shards: readonly Pick<ShardStatus, 'sstableBytes' | 'lag' | 'trouble'>[] | undefined;
  /** Why it cannot be reached. */
  readonly trouble: string | undefined;
}

export function ringView(grid: Grid, placement: Placement, sight: (memberId: string) => Sighting): RingView {
  const { change, replicationFactor = null } = placement.ring ?? {};
  const serves = (memberId: string, run: PartitionRun): boolean => {
    const { replica, shards } = sight(memberId);
    return shards !== undefined && partitionsOf(run).every((partition) => replica?.serves(partition));
  };
  return {
    version: placement.version,
    replicationFactor,
    change: change ? { joining: change.joining, leaving: change.leaving, step: change.step } : null,
    members: placement.members.map((member) => memberView(member, grid, placement, sight(member.id))),
    ranges: placement.ranges.map((range) => ({
      first: range.first,
      end: range.end,
      replicas: range.replicas,
      serving: range.replicas.filter((memberId) => serves(memberId, range)),
      next: range.next,
    })),
  };
}

function memberView(member: RingMember, grid: Grid, placement: Placement, sighting: Sighting): MemberView {
  const { id, address, rack, tokens } = member;
  const { replica, shards } = sighting;
  const state = placement.stateOf(id)!;
  const logPartitions = state === 'joining' ? placement.heldBy(id) : placement.ownedBy(id);
  const hindrance = hindranceOf(sighting, logPartitions);
  return {
    id,
    address,
    rack,
    state,
    status: replica ? 'up' : 'down',
    isServing: hindrance === undefined,
    tokens: tokens.map((token) => String(grid.firstToken(token) - 1n)),
    logPartitions,
    share: logPartitions.length / grid.size,
    sstableBytes: shards?.reduce((sum, shard) => sum + shard.sstableBytes, 0) ?? null,
    lag: shards?.reduce((sum, shard) => sum + shard.lag, 0) ?? null,
    copiedShare: replica?.description?.copiedShare ?? null,
    message: replica?.description?.trouble ?? hindrance ?? shards?.find((shard) => shard.trouble)?.trouble,
  };
}

function hindranceOf({ replica, shards, trouble }: Sighting, owed: readonly number[]): string | undefined {
  if (!replica) return trouble ?? 'It is not running';
  if (!replica.description) return 'It is starting';
  if (!shards) return 'It is slow to answer';
  const lacking = owed.filter((partition) => !replica.holds(partition));
  if (lacking.length > 0) return `It has no shard yet for log partitions ${describeRuns(runsOf(lacking))}`;
  return owed.every((partition) => replica.serves(partition)) ? undefined : 'It is catching up with the log';
}
