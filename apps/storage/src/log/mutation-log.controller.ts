import { Controller } from '@nestjs/common';
import { Ctx, Payload } from '@nestjs/microservices';
import type { Fetched } from '@varve/log';
import { BatchPattern } from '@varve/log/nest';
import type { ShardHandle } from '../shards/shard-handle';
import { ShardSet } from '../shards/shard-set';

export const MUTATION_BATCHES = 'mutations';

@Controller()
export class MutationLogController {
  constructor(private readonly shards: ShardSet) {}

  @BatchPattern(MUTATION_BATCHES)
  async apply(@Payload() batches: Fetched[], @Ctx() shard: ShardHandle): Promise<void> {
    const buffers = batches.map(({ bytes }) => bytes.buffer);
    await this.shards.advance(shard, await shard.thread.call('apply', [batches], buffers));
  }
}
