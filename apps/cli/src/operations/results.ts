import { formatBytes } from '@varve/config';
import type { Operation } from '../client/replies';
import { formatTable, type TableColumn } from '../terminal/table';
import { countOf, escapeControls, formatCount } from '../terminal/text';
import { formatMembers } from './views';

interface Asked {
  readonly keyspace?: string | null;
  readonly table?: string;
  readonly tables?: readonly string[] | null;
  readonly restorationPhase?: string;
  readonly globalRequest?: unknown;
  readonly singlePhase?: unknown;
  readonly dry?: unknown;
  readonly node?: string | null;
}

interface Files {
  readonly files: number;
  readonly bytes: number;
}

interface Backup extends Files {
  readonly name: string;
  readonly uploadedFiles: number;
  readonly uploadedBytes: number;
}

interface Restored {
  readonly name?: string;
  readonly time: string;
  readonly tables: readonly string[];
  readonly sources: readonly string[];
}

interface Report {
  readonly name: string;
  readonly time: string;
  readonly state: string;
  readonly entities: readonly string[];
  readonly files: number;
  readonly size: number;
  readonly reclaimableSpace: number;
}

interface Listing {
  readonly totalFiles: number;
  readonly totalSize: number;
  readonly reports: readonly Report[];
  readonly pointInTime: { readonly from: string; readonly to: string } | null;
}

interface Removal {
  readonly removed: readonly string[];
  readonly removedFiles: number;
  readonly removedBytes: number;
}

interface Compared {
  readonly tables: number;
  readonly logPartitions: number;
  readonly replicas: number;
  readonly rows: number;
}

type Wording = (asked: Asked, response: never) => string[];

const MOST_NAMED = 5;

const REPORT_COLUMNS: TableColumn<Report>[] = [
  { title: 'name', cell: ({ name }) => name },
  { title: 'time', cell: ({ time }) => time },
  { title: 'state', cell: ({ state }) => state },
  { title: 'files', alignRight: true, cell: ({ files }) => formatCount(files) },
  { title: 'size', alignRight: true, cell: ({ size }) => formatBytes(size) },
  { title: 'reclaimable', alignRight: true, cell: ({ reclaimableSpace }) => formatBytes(reclaimableSpace) },
  {
    title: 'holds',
    cell: ({ entities, state }) => someOf(entities) || (state === 'complete' ? 'everything' : ''),
  },
];

/** A type that is not here has its response shown field by field. */
const WORDINGS = new Map<string, Wording>([
  ['flush', (asked) => [`Flushed ${tablesOf(asked)}${whereOf(asked)}.`]],
  ['compact', throughFiles('Compacted')],
  ['cleanup', throughFiles('Cleaned up')],
  ['scrub', throughFiles('Scrubbed')],
  ['verify', throughFiles('Verified')],
  ['upgradesstables', throughFiles('Upgraded')],
  ['truncate', (asked) => [`Truncated ${tablesOf(asked)}.`]],
  ['import', describeImport],
  ['refresh', describeImport],
  ['drain', () => ['Drained the node. It takes no writes until it is restarted.']],
  ['decommission', () => ['Took the node off the ring. If it is running, it can be stopped.']],
  ['rebuild', ({ node }) => [`Rebuilt the shards of ${node}.`]],
  ['compare', describeComparison],
  ['backup', describeBackup],
  ['restore', describeRestore],
  ['list', describeListing],
  ['remove-backup', describeRemoval],
]);

/** Of a completed operation, for people. */
export function formatResult(operation: Operation): string {
  const { notes = [], ...response } = (operation.response ?? {}) as { notes?: readonly string[] };
  const lines = WORDINGS.get(operation.type)?.(operation, response as never) ?? [
    `The ${operation.type} operation completed.`,
    ...formatMembers(response).split('\n').filter(Boolean),
  ];
  return [...lines, ...notes].map(escapeControls).join('\n');
}

function throughFiles(verb: string): Wording {
  return (asked, { files, bytes = 0 }: Partial<Files>) => [
    `${verb} ${tablesOf(asked)}${whereOf(asked)}${files === undefined ? '' : `: ${filesOf(files, bytes)}`}.`,
  ];
}

function describeImport(asked: Asked, { files, rows }: { files: number; rows: number }): string[] {
  return [`Imported ${countOf(rows, 'row')} from ${countOf(files, 'file')} into ${tablesOf(asked)}.`];
}

function describeComparison(_: Asked, { tables, logPartitions, replicas, rows }: Compared): string[] {
  const scope = `${countOf(rows, 'row')} of ${countOf(tables, 'table')}, in ${countOf(logPartitions, 'log partition')}`;
  return [
    replicas > 1
      ? `The replicas agree: ${scope}.`
      : `There is one replica, and none to compare it with: ${scope}.`,
  ];
}

function describeBackup(_: Asked, { name, files, bytes, uploadedFiles, uploadedBytes }: Backup): string[] {
  return [
    `Made the backup ${name}: ${filesOf(files, bytes)}. Uploaded ${filesOf(uploadedFiles, uploadedBytes)}.`,
  ];
}

function describeRestore(asked: Asked, { name, time, tables, sources }: Restored): string[] {
  // A phase that is asked for alone may have no response.
  if (name === undefined) return [`The ${asked.restorationPhase} phase is done.`];
  if (
    asked.restorationPhase?.toUpperCase() === 'DOWNLOAD' &&
    (String(asked.globalRequest) !== 'true' || String(asked.singlePhase) === 'true')
  )
    return [`Verified the backup ${name}. Its files stay in the data folder for the next restore.`];
  return [
    `Restored ${countOf(tables.length, 'table')} from the backup ${name}, as of ${time}.`,
    ...(tables.length > 0 ? [`Tables: ${someOf(tables)}`] : []),
    ...(sources.length > 0 ? [`Sources: ${someOf(sources)}`] : []),
  ];
}

function describeListing(_: Asked, { reports, totalFiles, totalSize, pointInTime }: Listing): string[] {
  if (reports.length === 0) return ['No backups.'];
  return [
    ...formatTable(REPORT_COLUMNS, reports).split('\n'),
    '',
    `${countOf(reports.length, 'backup')} in ${filesOf(totalFiles, totalSize)}.`,
    ...(pointInTime ? [`--point-in-time may be from ${pointInTime.from} to ${pointInTime.to}.`] : []),
  ];
}

function describeRemoval({ dry }: Asked, { removed, removedFiles, removedBytes }: Removal): string[] {
  const verb = String(dry) === 'true' ? 'Would remove' : 'Removed';
  return [
    `${verb} ${countOf(removed.length, 'backup')}: ${filesOf(removedFiles, removedBytes)}.`,
    ...removed.map((name) => `  ${name}`),
  ];
}

function tablesOf({ keyspace, table, tables }: Asked): string {
  const names = table === undefined ? (tables ?? []) : [table];
  return names.map((name) => `${keyspace}.${name}`).join(', ') || keyspace || 'all tables';
}

function whereOf({ globalRequest }: Asked): string {
  return String(globalRequest) === 'true' ? ' on every node' : '';
}

function filesOf(count: number, bytes: number): string {
  return `${countOf(count, 'file')}, ${formatBytes(bytes)}`;
}

function someOf(names: readonly string[]): string {
  const more = names.length > MOST_NAMED ? ` and ${formatCount(names.length - MOST_NAMED)} more` : '';
  return names.slice(0, MOST_NAMED).join(', ') + more;
}
