import { Inject, Injectable } from '@nestjs/common';
import { Lifetime, LOGGER, RingRegistry } from '@varve/cluster';
import { CorruptionError } from '@varve/engine';
import { Operations } from '@varve/operations';
import { partitionsOf } from '@varve/ring';
import type { Logger } from '@varve/telemetry';
import { MemberFile } from './member-file';
import { repeat } from '../repeat';
import { ShardFaults } from './shard-faults';
import { ShardSet } from './shard-set';

const INTERVAL_MILLIS = 500;
const AFTER_REFUSAL_MILLIS = 60_000;

/** Begins a `rebuild` for each shard that is found to be damaged, or behind the log that is kept. */
@Injectable()
export class ShardHealer {
  constructor(
    private readonly shards: ShardSet,
    private readonly faults: ShardFaults,
    private readonly operations: Operations,
    private readonly ring: RingRegistry,
    private readonly member: MemberFile,
    private readonly lifetime: Lifetime,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Until the node stops. */
  run(): Promise<void> {
    return repeat('Beginning a rebuild', INTERVAL_MILLIS, () => this.heal(), this.lifetime, this.logger);
  }

  private async heal(): Promise<void> {
    const { faults, shards } = this;
    await shards.each(async ({ run, thread }) => {
      const { isDamaged, trouble } = shards.hasReplicas(run) ? await thread.call('statistics', []) : {};
      if (isDamaged) faults.report(run, new CorruptionError(trouble), { isBroken: false });
    });
    if (performance.now() - faults.refusedMillis < AFTER_REFUSAL_MILLIS) return;
    const held = this.ring.current.heldBy(this.member.state.memberId);
    const logPartitions = faults.faults
      .filter(({ run, isBroken }) => !faults.wishFor(run) && (isBroken || shards.hasReplicas(run)))
      .flatMap(({ run }) => partitionsOf(run))
      .filter((partition) => held.includes(partition));
    if (logPartitions.length > 0)
      await this.operations.submit({
        type: 'rebuild',
        fields: { logPartitions: [...new Set(logPartitions)] },
      });
  }
}
