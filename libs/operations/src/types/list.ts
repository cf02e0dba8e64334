import { z } from 'zod';
import { atLocation, locationOf, withRepository } from '../backup/location-fields';
import { reportOn, report } from '../backup/report';
import { operationType } from '../operation-type';
import { windowAt } from '../restore/window';

export const list = operationType({
  type: 'list',
  scope: 'cluster',
  description: 'Reports on the backups at a location, newest first.',
  fields: atLocation,
  response: report.extend({
    pointInTime: z
      .object({ from: z.iso.datetime(), to: z.iso.datetime() })
      .nullable()
      .describe('The times that a restore from here can ask for.'),
  }),
  async plan(fields, context) {
    const location = await locationOf(fields, context);
    return {
      run: (task) =>
        withRepository(location, task, context, async (repository) => {
          const found = await reportOn(repository, task);
          const isThere = (name: string): boolean =>
            found.reports.some((one) => one.name === name && one.state === 'complete');
          const window =
            context.health.outage === undefined
              ? await windowAt(context, (record) => record.location === location.text && isThere(record.name))
              : undefined;
          return { ...found, pointInTime: window ?? null };
        }),
    };
  },
});
