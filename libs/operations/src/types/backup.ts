import { TAG_PATTERN } from '@varve/backup';
import { InvalidRequestError } from '@varve/cluster';
import { z } from 'zod';
import { entitiesField } from '../backup/entities';
import { atLocation, limitsOf, locationOf, transferFields } from '../backup/location-fields';
import { backedUp, takeBackup } from '../backup/take-backup';
import { TABLES } from '../locks';
import { operationType } from '../operation-type';
import { flag } from '../tables/table-fields';

const DEFAULT_TAG = 'backup';

export const backup = operationType({
  type: 'backup',
  scope: 'cluster',
  description:
    'Copies the tables as of one moment, with the schema, sources, roles and guardrails, while writes go on.',
  fields: atLocation.extend({
    snapshotTag: z
      .string()
      .regex(
        TAG_PATTERN,
        'must be up to 100 letters, digits, underscores, dots and hyphens, and start with neither of the last two',
      )
      .nullish()
      .describe('Begins the name of the backup, and may be used again.'),
    entities: entitiesField,
    uploadAll: flag.describe(
      'Also uploads the files that the location has, which mends any that are damaged there.',
    ),
    ...transferFields,
  }),
  response: backedUp,
  isForSuperusers: true,
  async plan(fields, context) {
    const { entities } = fields;
    const location = await locationOf(fields, context);
    const missing = entities.missingFrom(context.schemas.current);
    if (missing !== undefined) throw new InvalidRequestError(`"entities": ${missing} does not exist`);
    const order = {
      location,
      entities,
      tag: fields.snapshotTag ?? DEFAULT_TAG,
      uploadsAll: fields.uploadAll ?? false,
      limits: limitsOf(fields, context.settings['backup.bandwidth']),
    };
    return {
      locks: { shared: [TABLES], exclusive: [location.text] },
      run: (task) => takeBackup(order, task, context),
    };
  },
});
