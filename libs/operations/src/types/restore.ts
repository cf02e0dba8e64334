import { InvalidRequestError } from '@varve/cluster';
import { z } from 'zod';
import { entitiesField } from '../backup/entities';
import { atLocation, limitsOf, transferFields } from '../backup/location-fields';
import { TABLES } from '../locks';
import { operationType } from '../operation-type';
import { fateOf } from '../restore/clear-stages';
import { locationsToSearch } from '../restore/find-backup';
import { refuseChangingRing } from '../restore/members';
import { renameField, Selection } from '../restore/selection';
import { restored, runRestore } from '../restore/run-restore';
import { refuseOutsideWindow } from '../restore/window';
import { flag } from '../tables/table-fields';

const inAnyCase = <const Choice extends string>(choices: readonly Choice[]): z.ZodType<Choice> =>
  z.string().toUpperCase().pipe(z.enum(choices));

export const restore = operationType({
  type: 'restore',
  scope: 'cluster',
  description:
    'Replaces tables with those of a backup, or with what they held at a later moment, all in one step.',
  fields: atLocation.extend({
    snapshotTag: z.string().nullish().describe("A backup's name, or a tag. The newest that fits is taken."),
    entities: entitiesField,
    rename: renameField,
    pointInTime: z.iso
      .datetime({
        offset: true,
        error: 'must be an ISO 8601 time with a zone, such as 2001-01-01T12:00:00.250Z',
      })
      .nullish()
      .describe('Replays the log on top of the backup, up to and including this millisecond.'),
    rewindSources: flag.describe(
      'Whether the sources of the restored tables go back with them. The default is true for a full restore only.',
    ),
    pauseSources: flag.describe('Leaves the sources that go back paused.'),
    restorationPhase: inAnyCase(['INIT', 'DOWNLOAD', 'TRUNCATE', 'IMPORT', 'CLEANUP'])
      .nullish()
      .describe(
        'Without globalRequest, only this phase runs. DOWNLOAD then verifies the backup and changes nothing.',
      ),
    singlePhase: flag.describe('Runs only the restorationPhase, even in a global request.'),
    restorationStrategyType: inAnyCase(['HARDLINKS', 'IMPORT'])
      .nullish()
      .describe('Has no effect: files are always linked.'),
    import: z
      .looseObject({})
      .nullish()
      .describe('Has no effect: files are always downloaded to the data folder.'),
    ...transferFields,
  }),
  response: restored,
  isForSuperusers: true,
  isDestructive: true,
  async plan(fields, context) {
    const locations = await locationsToSearch(fields, context);
    const selection = new Selection(fields.entities, fields.rename ?? {});
    const wanted = fields.snapshotTag ?? undefined;
    const untilMillis = fields.pointInTime ? Date.parse(fields.pointInTime) : undefined;
    if (untilMillis !== undefined)
      await refuseOutsideWindow(untilMillis, { locations, wanted, selection }, context);
    context.drain.refuseWrites();

    const phase = fields.restorationPhase ?? undefined;
    const runsAll = phase === undefined || (fields.globalRequest && !fields.singlePhase);
    if (runsAll && ![undefined, 'INIT', 'DOWNLOAD'].includes(phase))
      throw new InvalidRequestError(
        '"restorationPhase": a global request goes through every phase, from DOWNLOAD',
      );
    if (runsAll || phase === 'DOWNLOAD' || phase === 'IMPORT') refuseChangingRing(context.ring.current);
    const order = {
      locations,
      wanted,
      selection,
      untilMillis,
      onlyPhase: runsAll ? undefined : phase,
      rewindsSources: fields.rewindSources ?? selection.isEverything,
      pausesSources: fields.pauseSources ?? false,
      limits: limitsOf(fields, 0),
    };
    return { locks: { exclusive: [TABLES] }, run: (task) => runRestore(order, task, context) };
  },
  async tookEffect({ id }, { catalog }) {
    return (await fateOf(id, catalog))?.kind === 'restore';
  },
});
