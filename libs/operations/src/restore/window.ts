import { answersTo, type Location } from '@varve/backup';
import type { BackupRecord } from '@varve/catalog';
import { InvalidRequestError } from '@varve/cluster';
import { Entities } from '../backup/entities';
import type { OperationContext } from '../context';
import type { Search } from './find-backup';

type Context = Pick<OperationContext, 'ledger' | 'log' | 'cluster'>;

/** Tells whether the log still has all from the offsets on. */
export async function keptInLog({ log, cluster }: Context): Promise<(offsets: readonly number[]) => boolean> {
  const bounds = await log.bounds(cluster.mutationTopic);
  return (offsets) => bounds.every(({ start }, partition) => start <= offsets[partition]);
}

/** The times that a restore can ask for: from the oldest of these backups whose log is still there, until now. */
export async function windowAt(
  context: Context,
  isEligible: (record: BackupRecord) => boolean,
): Promise<{ from: string; to: string } | undefined> {
  await context.ledger.load();
  const isKept = await keptInLog(context);
  const oldest = context.ledger.records.find((record) => isEligible(record) && isKept(record.offsets));
  return oldest && { from: new Date(oldest.timeMillis).toISOString(), to: new Date().toISOString() };
}

export async function refuseOutsideWindow(
  untilMillis: number,
  {
    locations,
    wanted,
    selection,
  }: Pick<Search, 'wanted' | 'selection'> & { readonly locations: readonly Location[] },
  context: Context,
): Promise<void> {
  const isEligible = (record: BackupRecord): boolean =>
    locations.some(({ text }) => text === record.location) &&
    answersTo(record, wanted) &&
    selection.named.every((entity) => new Entities(record.entities).touches(entity));
  const window = await windowAt(context, isEligible);
  if (!window) {
    throw new InvalidRequestError(
      `"pointInTime": no time is possible, since the log is not kept from any backup ${wanted === undefined ? '' : `${wanted} `}` +
        `of these tables at ${locations[0].text}. It is kept for backup.log_retention after each backup.`,
    );
  }
  if (untilMillis < Date.parse(window.from) || untilMillis > Date.parse(window.to)) {
    throw new InvalidRequestError(
      `"pointInTime": ${new Date(untilMillis).toISOString()} is outside the window that is possible, from ${window.from} to ${window.to}`,
    );
  }
}
