import { formatBytes } from '@varve/config';
import type { Command } from 'commander';
import type { NodeStatus, ShardStatus } from '../client/replies';
import { formatFields, formatTable, type TableColumn } from '../terminal/table';
import type { Terminal } from '../terminal/terminal';
import { formatCount, formatJson } from '../terminal/text';
import { connect } from './connection-options';
import { describeRing, formatMemberTable, memberName } from './ring-views';
import { formatSources, formatState } from './source-views';

const SHARD_COLUMNS: TableColumn<ShardStatus>[] = [
  { title: 'shard', alignRight: true, cell: ({ id }) => String(id) },
  { title: 'lag', alignRight: true, cell: ({ lag }) => formatCount(lag) },
  { title: 'rows', alignRight: true, cell: ({ rows }) => formatCount(rows) },
  { title: 'memtables', alignRight: true, cell: ({ memtableBytes }) => formatBytes(memtableBytes) },
  { title: 'sstables', alignRight: true, cell: ({ sstables }) => formatCount(sstables) },
  { title: 'on disk', alignRight: true, cell: ({ sstableBytes }) => formatBytes(sstableBytes) },
  { title: 'flushes', alignRight: true, cell: ({ flushes }) => formatCount(flushes) },
  { title: 'compactions', alignRight: true, cell: ({ compactions }) => formatCount(compactions) },
  { title: 'state', cell: formatState },
];

export function addStatusCommand(program: Command, terminal: Terminal): void {
  program
    .command('status')
    .description('show the log, the ring, the shards and the sources')
    .option('--json', "print the server's reply as JSON")
    .action(async ({ json }: { json?: boolean }) => {
      const status = await connect(program, terminal).status();
      await terminal.print(json ? formatJson(status) : formatStatus(status));
    });
}

function formatStatus({ version, cluster, log, catalog, ring, storage, sources }: NodeStatus): string {
  const hasSeveral = ring.members.length > 1;
  const summary = formatFields([
    ['version', version],
    ['cluster', cluster],
    ['log', `${log.kind}, ${formatState(log)}`],
    ['catalog', formatState(catalog)],
    ['storage', formatState(storage)],
    ...(hasSeveral ? [['ring', describeRing(ring)] as const] : []),
    ['compactions', `${formatCount(storage.pendingCompactions)} pending`],
  ]);
  const nameOf = ({ node }: ShardStatus): string => memberName(ring, node);
  const shards = storage.shards.toSorted((left, right) =>
    nameOf(left).localeCompare(nameOf(right), 'en', { numeric: true }),
  );
  const tables = hasSeveral
    ? [formatMemberTable(ring), formatTable([{ title: 'node', cell: nameOf }, ...SHARD_COLUMNS], shards)]
    : [formatTable(SHARD_COLUMNS, shards)];
  return [summary, ...tables, formatSources(sources)].join('\n\n');
}
