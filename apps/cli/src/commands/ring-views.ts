import { formatBytes } from '@varve/config';
import type { MemberView, RingView } from '../../../admin/src/status/ring-view';
import { formatTable, type TableColumn } from '../terminal/table';
import { countOf, formatCount } from '../terminal/text';

const KEY = 'Status: Up or Down. State: Normal, Joining or Leaving.';

const COLUMNS: TableColumn<MemberView>[] = [
  { title: '--', cell: ({ status, state }) => (status[0] + state[0]).toUpperCase() },
  { title: 'address', cell: ({ address }) => address },
  {
    title: 'load',
    alignRight: true,
    cell: ({ sstableBytes: bytes }) => (bytes === null ? '?' : formatBytes(bytes)),
  },
  { title: 'tokens', alignRight: true, cell: ({ tokens }) => formatCount(tokens.length) },
  { title: 'owns', alignRight: true, cell: ({ share }) => `${(share * 100).toFixed(1)}%` },
  { title: 'lag', alignRight: true, cell: ({ lag }) => (lag === null ? '?' : formatCount(lag)) },
  { title: 'id', cell: ({ id }) => id },
  { title: 'rack', cell: ({ rack }) => rack },
  { title: 'detail', cell: detailOf },
];

export function formatMemberTable({ members }: RingView): string {
  const sorted = members.toSorted((left, right) =>
    left.address.localeCompare(right.address, 'en', { numeric: true }),
  );
  return `${KEY}\n${formatTable(COLUMNS, sorted)}`;
}

export function describeRing(ring: RingView): string {
  const { version, replicationFactor, members, change } = ring;
  const summary = `${countOf(members.length, 'member')}, replication factor ${replicationFactor}, version ${version}`;
  if (!change) return summary;
  const { joining, leaving, step } = change;
  const moves = [
    joining && `${memberName(ring, joining)} joins`,
    leaving && `${memberName(ring, leaving)} leaves`,
  ];
  return `${summary}; ${moves.filter(Boolean).join(' and ')} (${step})`;
}

export function memberName({ members }: RingView, memberId: string): string {
  return members.find(({ id }) => id === memberId)?.address || memberId;
}

function detailOf({ copiedShare, message }: MemberView): string {
  return [copiedShare !== null && `${Math.floor(copiedShare * 100)}% copied`, message]
    .filter(Boolean)
    .join('. ');
}
