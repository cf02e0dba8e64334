import { Inject, Injectable } from '@nestjs/common';
import { Lifetime, LOGGER, type LogWriter, MutationLog, SETTINGS } from '@varve/cluster';
import type { Settings } from '@varve/config';
import type { Logger } from '@varve/telemetry';
import { repeat } from '../repeat';
import { ShardSet } from '../shards/shard-set';

/** Makes checkpoints even when little is written, so that the mutation log can be trimmed. */
@Injectable()
export class Checkpointer {
  private readonly writer: LogWriter;

  constructor(
    private readonly shards: ShardSet,
    private readonly lifetime: Lifetime,
    mutationLog: MutationLog,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {
    this.writer = mutationLog.newWriter();
  }

  /** Until the node stops. */
  run(): Promise<void> {
    const checkpoint = async (): Promise<void> => {
      if (this.shards.all.length === 0) return;
      await this.moveClocks();
      await this.shards.each(({ thread }) => thread.call('flush', []));
    };
    return repeat(
      'Checkpointing',
      this.settings['storage.checkpoint_interval'],
      checkpoint,
      this.lifetime,
      this.logger,
    );
  }

  /** Compaction expires data by the checkpoint's clock, which in an idle log partition would stand still. */
  async moveClocks(): Promise<void> {
    const { ends } = await this.writer.tick(this.lifetime.stopping);
    await this.shards.reached(ends, this.lifetime.stopping);
  }
}
