import { InvalidLocationError, resolveLocation } from '@varve/backup';
import type { BackupRecord, OperationRecord } from '@varve/catalog';
import { SettingsError } from '@varve/config';
import type { OperationContext } from '../context';
import type { OperationRunner } from '../runner';

const TAG = 'scheduled';
/** A timer does not count the time for which the machine slept, so the clock is looked at again. */
const MAX_REST_MILLIS = 60_000;
const CATALOG_RETRY_MILLIS = 5000;
const RETRY_MILLIS = 600_000;

/** Takes backups by `backup.schedule`, and removes the old ones. Both are ordinary operations. */
export class BackupSchedule {
  private location: string | undefined = undefined;

  constructor(
    private readonly runner: Pick<OperationRunner, 'submit'>,
    private readonly context: Pick<
      OperationContext,
      'settings' | 'ledger' | 'replicas' | 'lifetime' | 'logger'
    >,
  ) {}

  /** Throws `SettingsError`, so that a mistake stops the start and not the first backup. */
  async check(): Promise<void> {
    const { settings } = this.context;
    const text = settings['backup.location'];
    if (text === undefined && settings['backup.schedule'])
      throw new SettingsError('backup.schedule needs backup.location');
    try {
      if (text !== undefined) this.location = (await resolveLocation(text, settings)).text;
    } catch (error) {
      throw error instanceof InvalidLocationError
        ? new SettingsError(`backup.location ${error.message}`)
        : error;
    }
  }

  /**
   * Until the node stops, and only while it is the one that coordinates. A backup that fell due while none did is taken at
   * once, and so is the very first.
   */
  async run(): Promise<void> {
    const { settings, lifetime, replicas } = this.context;
    const schedule = settings['backup.schedule'];
    if (!schedule) return;
    for (let dueMillis = 0; !lifetime.stopping.aborted;) {
      const restMillis = replicas.first?.isLocal ? dueMillis - Date.now() : Infinity;
      if (restMillis > 0) {
        await replicas.changed.nextWithin(Math.min(restMillis, MAX_REST_MILLIS), lifetime.stopping);
        continue;
      }
      // Another node may have had the schedule meanwhile.
      dueMillis = await this.context.ledger.load().then(
        () => {
          const last = this.taken().at(-1);
          return last ? schedule.after(last.timeMillis) : 0;
        },
        () => Date.now() + CATALOG_RETRY_MILLIS,
      );
      const nowMillis = Date.now();
      if (nowMillis < dueMillis) continue;
      const state = await this.operate('backup', { snapshotTag: TAG });
      if (state === 'COMPLETED') await this.removeOld();
      dueMillis = Math.min(
        schedule.after(nowMillis),
        state === 'FAILED' ? Date.now() + RETRY_MILLIS : Infinity,
      );
    }
  }

  private async removeOld(): Promise<void> {
    const { settings } = this.context;
    for (const { name, timeMillis } of this.taken().slice(0, -settings['backup.keep_at_least']))
      if (Date.now() - timeMillis > settings['backup.retention'])
        await this.operate('remove-backup', { backupName: name });
  }

  /** Oldest first. */
  private taken(): BackupRecord[] {
    return this.context.ledger.records.filter(
      ({ tag, location }) => tag === TAG && location === this.location,
    );
  }

  private async operate(type: string, fields: object): Promise<OperationRecord['state']> {
    const { logger, lifetime } = this.context;
    try {
      const { outcome } = await this.runner.submit({
        type,
        fields: { storageLocation: this.location, ...fields },
      });
      return (await outcome).state;
    } catch (error) {
      if (!lifetime.stopping.aborted)
        logger.warn(`The scheduled ${type} could not begin: ${(error as Error).message}`);
      return 'FAILED';
    }
  }
}
