import { figure, formatMachine, formatTable, median, MIB, withRange } from '../printing';
import type { BackupReport, IngestRound } from './backup';
import type { Copies, CopyRound } from './copies';

export function formatBackupReport({ machine, copies, rows, ingest, restoreSeconds }: BackupReport): string {
  const row = (name: string, cell: (each: Copies) => string): string[] => [name, ...copies.map(cell)];
  const speed = (name: string, side: keyof CopyRound): string[] =>
    row(name, ({ bytes, rounds }) => figure(median(rounds.map((round) => bytes / MIB / round[side]))));
  const ratio = (name: string, peer: keyof CopyRound): string[] =>
    row(name, ({ rounds }) =>
      withRange(
        rounds.map((round) => round[peer] / round.varveSeconds),
        (value) => `${figure(value, 2)}×`,
      ),
    );
  const ingestRow = (name: string, side: keyof IngestRound): string[] => [
    name,
    figure(median(ingest.map((round) => rows / round[side]))),
    side === 'aloneSeconds'
      ? ''
      : withRange(
          ingest.map((round) => round.aloneSeconds / round[side]),
          (value) => `${figure(value * 100)}%`,
        ),
  ];
  const allMib = copies[copies.length - 1].bytes / MIB;

  return [
    `Medians of ${ingest.length} rounds, with ranges; ${formatMachine(machine)}`,
    '',
    formatTable([
      row('SSTables', ({ bytes, files }) => `${figure(bytes / MIB)} MiB in ${files} files`),
      speed('Backup, synced (MiB/s)', 'varveSeconds'),
      speed('cp, sha256sum, not synced (MiB/s)', 'peerSeconds'),
      speed('cp, sha256sum, sync (MiB/s)', 'syncedPeerSeconds'),
      ratio('Backup against not synced', 'peerSeconds'),
      ratio('Backup against synced', 'syncedPeerSeconds'),
      row('Growth of peak memory (MiB)', ({ memoryGrowthBytes }) => figure(memoryGrowthBytes / MIB)),
      row('SSTables that a second backup wrote', ({ filesOfSecondBackup }) => figure(filesOfSecondBackup)),
    ]),
    '',
    'Both sides read from the page cache.',
    '',
    formatTable([
      [`Ingest of ${figure(rows)} flights`, 'Rows/s', 'Rate kept'],
      ingestRow('Alone', 'aloneSeconds'),
      ingestRow("From a backup's start", 'besideStartSeconds'),
      ingestRow('From the start of its upload', 'besideUploadSeconds'),
    ]),
    '',
    `Restoring ${figure(allMib)} MiB took ${figure(restoreSeconds, 1)} s: ${figure(allMib / restoreSeconds)} MiB/s.`,
  ].join('\n');
}
