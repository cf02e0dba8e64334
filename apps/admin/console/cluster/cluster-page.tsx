import type { VNode } from 'preact';
import type { RangeView, RingView } from '../../src/status/ring-view';
import type { Process, Topology } from '../api/replies';
import { usePolled } from '../api/use-polled';
import { type Column, DataTable } from '../parts/data-table';
import { formatMeasure } from '../parts/formats';
import { Badge, Empty, Loaded, Notice } from '../parts/messages';
import { Card, Page, Tile } from '../parts/page';
import { linkTo } from '../shell/route';
import { MemberBadges, MemberName, shortId, type ShownMember, shownMembers } from './member-marks';
import { RingPicture } from './ring-picture';

const STEPS = {
  copying: 'The new replicas are copying their ranges, while the old ones serve.',
  switching: 'The new replicas are taking over.',
};

const MEMBER_COLUMNS: readonly Column<ShownMember>[] = [
  { title: 'Member', cell: (member) => <MemberName member={member} /> },
  { title: 'State', cell: (member) => <MemberBadges member={member} /> },
  { title: 'Id', cell: ({ id }) => <code title={id}>{shortId(id)}</code> },
  { title: 'Rack', cell: ({ rack }) => rack },
  { title: 'Tokens', style: 'number', cell: ({ tokens }) => tokens.length },
  { title: 'Share', style: 'number', cell: ({ share }) => formatMeasure(share, 'fraction') },
  { title: 'On disk', style: 'number', cell: ({ sstableBytes }) => formatMeasure(sstableBytes, 'bytes') },
  { title: 'Lag', style: 'number', cell: ({ lag }) => formatMeasure(lag, 'count') },
  { title: 'Note', style: 'prose', cell: ({ message }) => message },
];

const PROCESS_COLUMNS: readonly Column<Process>[] = [
  { title: 'Process', cell: ({ id, peerAddress }) => <span title={id}>{peerAddress ?? id}</span> },
  { title: 'State', cell: ({ state }) => <Badge tone={state === 'up' ? 'good' : 'bad'}>{state}</Badge> },
  { title: 'Roles', cell: ({ roles }) => roles.join(', ') },
  { title: 'HTTP', cell: ({ httpUrl }) => httpUrl },
  { title: 'CQL', cell: ({ cqlAddress }) => cqlAddress },
  { title: 'Version', cell: ({ version }) => version },
];

export function ClusterPage(): VNode {
  const charts = (
    <a class="button" href={linkTo('dashboards', 'cluster')}>
      Charts
    </a>
  );
  return (
    <Page
      title="Cluster"
      description="Who holds what, as the node that serves this page sees it."
      actions={charts}
    >
      <Loaded from={usePolled<Topology>('topology')}>{(topology) => <Detail {...topology} />}</Loaded>
    </Page>
  );
}

function Detail({ ring, nodes, logPartitions }: Topology): VNode {
  const members = shownMembers(ring.members);
  const named = (id: string): ShownMember => members.find((member) => member.id === id)!;
  const fewest = Math.min(...ring.ranges.map(({ serving }) => serving.length));
  const isShort = ring.ranges.some(({ serving, replicas }) => serving.length < replicas.length);
  const lacksQuorum = ring.ranges.some(({ serving, replicas }) => serving.length * 2 <= replicas.length);
  return (
    <>
      <Change change={ring.change} named={named} />
      <div class="panels of-4">
        <Tile title="Replication factor">{ring.replicationFactor ?? '–'}</Tile>
        <Tile title="Fewest replicas serving">
          <span class={lacksQuorum ? 'bad' : isShort ? 'warn' : ''}>{fewest}</span>
        </Tile>
        <Tile title="Log partitions">{logPartitions}</Tile>
        <Tile title="Ring version">{ring.version}</Tile>
      </div>
      <Card title="The ring">
        {members.length === 0 ? (
          <Empty title="No storage node has joined yet" />
        ) : (
          <>
            <RingPicture ring={ring} members={members} gridSize={logPartitions} />
            <details class="more">
              <summary>List the ranges</summary>
              <DataTable label="Ranges" columns={rangeColumns(ring, named)} rows={ring.ranges} />
            </details>
          </>
        )}
      </Card>
      {members.length > 0 && (
        <Card title="Members">
          <DataTable label="Member list" columns={MEMBER_COLUMNS} rows={members} keyOf={({ id }) => id} />
        </Card>
      )}
      <Card title="Processes">
        <DataTable
          label="Process list"
          columns={PROCESS_COLUMNS}
          rows={nodes.toSorted(byAddress)}
          keyOf={({ id }) => id}
        />
      </Card>
    </>
  );
}

function Change({
  change,
  named,
}: Pick<RingView, 'change'> & { named: (id: string) => ShownMember }): VNode | null {
  if (!change) return null;
  const [joining, leaving] = [change.joining, change.leaving].map((id) => id && named(id).name);
  const lead =
    joining && leaving
      ? `${joining} is replacing ${leaving}`
      : joining
        ? `${joining} is joining`
        : `${leaving} is leaving`;
  return (
    <Notice tone="info">
      {lead}. {STEPS[change.step]}
    </Notice>
  );
}

function rangeColumns({ change }: RingView, named: (id: string) => ShownMember): Column<RangeView>[] {
  const list = (ids: readonly string[] = []): VNode => (
    <span class="badges">
      {ids.map((id) => (
        <MemberName key={id} member={named(id)} />
      ))}
    </span>
  );
  return [
    { title: 'Log partitions', cell: ({ first, end }) => (end - first > 1 ? `${first}–${end - 1}` : first) },
    {
      title: 'Serving',
      style: 'number',
      cell: ({ serving, replicas }) => `${serving.length} of ${replicas.length}`,
    },
    { title: 'Replicas', cell: ({ replicas }) => list(replicas) },
    ...(change
      ? [
          {
            title: 'Goes to',
            cell: ({ next, replicas }: RangeView) => list(next?.filter((id) => !replicas.includes(id))),
          },
        ]
      : []),
  ];
}

function byAddress(left: Process, right: Process): number {
  return (left.peerAddress ?? '').localeCompare(right.peerAddress ?? '', 'en', { numeric: true });
}
