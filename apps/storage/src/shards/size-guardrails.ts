import { Injectable } from '@nestjs/common';
import { GuardrailRegistry, Lifetime, rest, ViolationReporter } from '@varve/cluster';
import type { ShardHandle } from './shard-handle';
import { ShardSet } from './shard-set';

const COLLECT_INTERVAL_MILLIS = 1000;

/** Hands the guardrails to the shards' threads, and reports what their flushes and compactions find. */
@Injectable()
export class SizeGuardrails {
  constructor(
    private readonly shards: ShardSet,
    private readonly guardrails: GuardrailRegistry,
    private readonly reporter: ViolationReporter,
    private readonly lifetime: Lifetime,
  ) {}

  /** From when the shards are open until the node stops. */
  async run(): Promise<void> {
    const { stopping } = this.lifetime;
    const stopListening = this.guardrails.changed.listen(() => this.handOut());
    this.handOut();
    try {
      for (; !stopping.aborted; await rest(COLLECT_INTERVAL_MILLIS, stopping)) {
        await this.shards.each((shard) => this.collect(shard));
      }
    } finally {
      stopListening();
    }
  }

  async collect({ thread }: ShardHandle): Promise<void> {
    this.reporter.report(await thread.call('takeViolations', []));
  }

  private handOut(): void {
    const { values } = this.guardrails.limitsFor();
    void this.lifetime.watch(this.shards.each(({ thread }) => thread.call('setGuardrails', [values])));
  }
}
