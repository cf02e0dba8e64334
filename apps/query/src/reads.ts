import { Inject, Injectable } from '@nestjs/common';
import {
  Cluster,
  InvalidRequestError,
  MutationLog,
  ReplicaReads,
  SETTINGS,
  SourceWatch,
  TimedOutError,
  withDeadline,
} from '@varve/cluster';
import type { Settings } from '@varve/config';
import type { PreparedSelect } from '@varve/cql';
import type { RowSource } from '@varve/engine';
import type { Offsets } from '@varve/log';
import { isSystemTable } from '@varve/schema';
import type { BoundValues } from '@varve/types';
import { isSerial } from './consistency';
import type { Execution } from './execution';
import { ShardRows } from './shard-rows';
import type { Result, StatementOptions } from './statement';
import { SystemTables } from './system/system-tables';

@Injectable()
export class Reads {
  constructor(
    private readonly replicaReads: ReplicaReads,
    private readonly cluster: Cluster,
    private readonly mutationLog: MutationLog,
    private readonly system: SystemTables,
    private readonly sources: SourceWatch,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** The timeout is for each wait, so a count over a large table goes on for as long as it makes progress. */
  async run(select: PreparedSelect, values: BoundValues, execution: Execution): Promise<Result> {
    const { guard, options } = execution;
    const { pageSize, pagingState, sortsWithinPage, consistency } = options;
    if (consistency === 'ANY')
      throw new InvalidRequestError('ANY ConsistencyLevel is only supported for writes');
    const bound = select.bind(values, {
      pageSize,
      pagingState,
      sortsWithinPage,
      nowMillis: Date.now(),
      guard,
    });
    const source = isSystemTable(select.table)
      ? this.system.sourceFor(select.table)
      : this.shards(
          execution,
          options.after || isSerial(consistency) ? await this.endOfLog(options) : undefined,
        );
    return { kind: 'rows', columns: select.columns, page: await bound.page(source) };
  }

  shards(execution: Execution, floor?: Offsets): RowSource {
    return new ShardRows(this.replicaReads, this.mutationLog, this.cluster.grid, execution, floor);
  }

  /** Once it has the record that the read must see, if it names one. */
  private endOfLog({ after, signal }: StatementOptions): Promise<Offsets> {
    const awaited = after
      ? `offset ${after.offset} in partition ${after.partition} of topic ${after.topic}`
      : 'the end of the log';
    const timedOut = (): Error => new TimedOutError(`The read timed out waiting for ${awaited}`);
    const wait = async (deadline: AbortSignal): Promise<Offsets> => {
      if (after) await this.sources.awaitRecord(after.topic, after.partition, after.offset, deadline);
      return this.mutationLog.ends(deadline);
    };
    return withDeadline(this.settings['query.timeout'], timedOut, wait, signal);
  }
}
