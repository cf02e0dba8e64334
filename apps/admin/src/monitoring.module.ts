import { Module } from '@nestjs/common';
import { ClusterMetrics } from './status/cluster-metrics';
import { ProbesController } from './status/probes.controller';
import { Readiness } from './status/readiness';
import { StorageSurvey } from './status/storage-survey';
import { TopologyController } from './status/topology.controller';

/** Health, metrics and the topology, which every node serves whatever its roles. */
@Module({
  controllers: [ProbesController, TopologyController],
  providers: [ClusterMetrics, Readiness, StorageSurvey],
})
export class MonitoringModule {}
