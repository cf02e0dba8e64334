import { setImmediate as nextTurn } from 'node:timers/promises';
import { Bell, Lifetime } from '@varve/cluster';
import { BackupSchedule } from './schedule';

const HOUR_MILLIS = 3_600_000;
const LOCATION = 's3://backups';

test('only the first node takes backups, and one that takes over goes by those that the other took', async () => {
  const recorded = [];
  const takers: string[] = [];
  const [lifetime, changed] = [new Lifetime(), new Bell()];
  let first = 'a';
  const start = async (name: string) => {
    const ledger = { records: [], load: async () => (ledger.records = [...recorded]) };
    const submit = async () => {
      takers.push(name);
      recorded.push({ tag: 'scheduled', location: LOCATION, timeMillis: Date.now() });
      return { outcome: { state: 'COMPLETED' } };
    };
    const settings = {
      'backup.location': LOCATION,
      'backup.schedule': { after: (millis: number) => millis + HOUR_MILLIS },
      'backup.keep_at_least': 2,
    };
    const replicas = {
      changed,
      get first() {
        return { isLocal: first === name };
      },
    };
    const schedule = new BackupSchedule({ submit }, { settings, ledger, lifetime, replicas });
    await schedule.check();
    return schedule.run();
  };
  const takersOnceFirst = async (name: string) => {
    first = name;
    changed.ring();
    await nextTurn();
    return takers;
  };
  const running = Promise.all(['a', 'b', 'c'].map(start));

  expect(await takersOnceFirst('a')).toEqual(['a']);
  expect(await takersOnceFirst('b')).toEqual(['a']);
  recorded[0].timeMillis -= HOUR_MILLIS;
  expect(await takersOnceFirst('c')).toEqual(['a', 'c']);
  lifetime.stop();
  await running;
});
