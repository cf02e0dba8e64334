import { figure, formatMachine, formatTable, median, MIB, withRange } from '../printing';
import type { ClusterReport } from './cluster';
import type { Growth } from './growth';
import type { Answers, Outage } from './outages';
import type { Workload } from './pairs';
import type { Speed, SpeedRound } from './speed';

export function formatClusterReport({
  machine,
  speed,
  outageSeconds,
  outages,
  growth,
}: ClusterReport): string {
  return [
    `All nodes, Kafka, PostgreSQL and the client on one machine: ${formatMachine(machine)}`,
    ...(speed ? [formatSpeed(speed)] : []),
    ...(outages ? formatOutages(outages, outageSeconds) : []),
    ...(growth ? [formatGrowth(growth)] : []),
  ].join('\n\n');
}

function formatSpeed(rounds: readonly SpeedRound[]): string {
  const row = (name: string, workload: Workload, field: keyof Speed, decimals = 0): string[] => [
    name,
    figure(median(rounds.map(({ alone }) => alone[workload][field])), decimals),
    ...(['one', 'quorum'] as const).map((level) =>
      withRange(
        rounds.map((round) => round[level][workload][field] / round.alone[workload][field]),
        (ratio) => `${figure(ratio, 2)}×`,
      ),
    ),
  ];
  const rowsOf = (name: string, workload: Workload): string[][] => [
    row(`${name}s per second`, workload, 'perSecond'),
    row(`${name}s per CPU-second`, workload, 'perCpuSecond'),
    row(`${name} latency, median (ms)`, workload, 'p50Millis', 2),
    row(`${name} latency, p99 (ms)`, workload, 'p99Millis', 2),
  ];
  return formatTable([
    [`Medians of ${rounds.length} rounds`, 'One node', 'Three, at ONE', 'Three, at QUORUM'],
    ...rowsOf('Read', 'reads'),
    ...rowsOf('Write', 'writes'),
  ]);
}

function formatOutages(outages: readonly Outage[], seconds: number): string[] {
  const cellsOf = (answers: Answers | undefined): string[] =>
    answers
      ? [`${figure(answers.failed)} of ${figure(answers.sent)}`, figure(answers.slowestMillis)]
      : ['n/a', 'n/a'];
  const table = formatTable([
    [
      `Outage of ${seconds} s, at QUORUM`,
      'Failed reads',
      'Slowest read (ms)',
      'Failed writes',
      'Slowest write (ms)',
    ],
    ...outages.map(({ name, reads, writes }) => [name, ...cellsOf(reads), ...cellsOf(writes)]),
  ]);
  const errors = outages.flatMap(({ name, reads, writes }) =>
    [reads, writes].flatMap((answers) => (answers?.firstError ? `${name}: ${answers.firstError}` : [])),
  );
  return [table, ...errors];
}

function formatGrowth(growth: Growth): string {
  const shareBytes = growth.fraction * growth.replicaBytes;
  return formatTable([
    ['From three nodes to four', ''],
    ['One replica (MiB)', figure(growth.replicaBytes / MIB, 1)],
    ["The new node's part of the ring", `${figure(growth.fraction * 100, 1)}%`],
    ['Its share (MiB)', figure(shareBytes / MIB, 1)],
    ['Copied (MiB)', figure(growth.copiedBytes / MIB, 1)],
    ['Copied over its share', `${figure(growth.copiedBytes / shareBytes, 2)}×`],
    ['From its start until it serves (s)', figure(growth.seconds, 1)],
    ['Files before, on all nodes', figure(growth.filesBefore)],
    ['Of those, not cut at its tokens', figure(growth.uncutFiles)],
    ['Files written anew, on any node', figure(growth.writtenFiles)],
    ['Of those, from files that were cut', figure(growth.rewrittenFiles)],
    ['On disk afterwards, in replicas', figure(growth.bytesAfter / growth.replicaBytes, 2)],
  ]);
}
