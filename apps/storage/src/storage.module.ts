import { Module } from '@nestjs/common';
import { BatchFinisher } from './batch-finisher';
import { Checkpointer } from './checkpointer';
import { DiskMonitor } from './disk-monitor';
import { LogFollower } from './log-follower';
import { LogTrimmer } from './log-trimmer';
import { MutationLogController } from './mutation-log.controller';
import { OPERATION_PROVIDERS } from './operation-providers';
import { PeerCallsController } from './peer-calls.controller';
import { Refusals } from './refusals';
import { ShardCopier } from './shard-copier';
import { ShardFaults } from './shard-faults';
import { ShardFolders } from './shard-folders';
import { ShardHealer } from './shard-healer';
import { ShardKeeper } from './shard-keeper';
import { ShardReads } from './shard-reads';
import { ShardSet } from './shard-set';
import { SizeGuardrails } from './size-guardrails';
import { StorageMetrics } from './storage-metrics';
import { StorageService } from './storage.service';

/** Consumes the mutation log into shards, each on a thread of its own. */
@Module({
  controllers: [MutationLogController, PeerCallsController],
  providers: [
    ShardSet,
    ShardFolders,
    ShardKeeper,
    ShardCopier,
    ShardFaults,
    ShardHealer,
    ShardReads,
    LogTrimmer,
    LogFollower,
    Checkpointer,
    BatchFinisher,
    Refusals,
    SizeGuardrails,
    DiskMonitor,
    StorageMetrics,
    ...OPERATION_PROVIDERS,
    StorageService,
  ],
})
export class StorageModule {}
