import { Controller, Get } from '@nestjs/common';
import { CLUSTER } from '@varve/auth';
import type { NodeRecord } from '@varve/catalog';
import { Cluster, NodeDirectory, type ShardStatus, SourceRegistry, SourceWatch } from '@varve/cluster';
import { Needs } from '@varve/http';
import type { RingView } from './ring-view';
import { StorageSurvey } from './storage-survey';

interface NodeView extends Pick<NodeRecord, 'id' | 'roles' | 'version' | 'memberId' | 'rack' | 'cqlAddress'> {
  readonly state: 'up' | 'down';
  readonly message: string | undefined;
  /** Null for a node that has no peer port. */
  readonly peerAddress: string | null;
  /** Null until it listens. */
  readonly httpUrl: string | null;
  readonly shards: readonly Pick<ShardStatus, 'id' | 'first' | 'end' | 'state' | 'lag' | 'lagSeconds'>[];
}

interface TopologyView {
  readonly cluster: string;
  /** The id of the node that answers, whose view this is. */
  readonly self: string;
  /** Where that node serves drivers. Null without the query role. */
  readonly cqlPort: number | null;
  readonly logPartitions: number;
  readonly ring: RingView;
  readonly nodes: readonly NodeView[];
  readonly sources: readonly { readonly name: string; readonly lag: number; readonly lagSeconds: number }[];
}

/** Every node serves it, so that it can be asked whichever of them is down. */
@Controller('topology')
export class TopologyController {
  constructor(
    private readonly cluster: Cluster,
    private readonly nodes: NodeDirectory,
    private readonly survey: StorageSurvey,
    private readonly sources: SourceRegistry,
    private readonly watch: SourceWatch,
  ) {}

  @Get()
  @Needs('DESCRIBE', CLUSTER)
  async show(): Promise<TopologyView> {
    const [{ ring, shards }, sources] = await Promise.all([this.survey.take(), this.sourceLags()]);
    const { self, peers } = this.nodes;
    const nodes = [
      viewOf(self, true, undefined, shards),
      ...peers.map(({ record, link }) => viewOf(record, link.isUp, link.trouble?.message, shards)),
    ].sort((left, right) => (left.id < right.id ? -1 : 1));
    return {
      cluster: this.cluster.name,
      self: self.id,
      cqlPort: this.nodes.cqlPort ?? null,
      logPartitions: this.cluster.grid.size,
      ring,
      nodes,
      sources,
    };
  }

  private sourceLags(): Promise<TopologyView['sources']> {
    return Promise.all(
      this.sources.all().map(async (source) => {
        const [{ lag }, lagSeconds] = await Promise.all([
          this.watch.status(source),
          this.watch.lagSeconds(source),
        ]);
        return { name: source.name, lag, lagSeconds };
      }),
    );
  }
}

function viewOf(
  record: NodeRecord,
  isUp: boolean,
  message: string | undefined,
  shards: readonly ShardStatus[],
): NodeView {
  const own = isUp ? shards.filter(({ memberId }) => memberId === record.memberId) : [];
  return {
    ...record,
    peerAddress: record.peerAddress || null,
    httpUrl: record.httpUrl || null,
    state: isUp ? 'up' : 'down',
    message,
    shards: own.map(({ id, first, end, state, lag, lagSeconds }) => ({
      id,
      first,
      end,
      state,
      lag,
      lagSeconds,
    })),
  };
}
