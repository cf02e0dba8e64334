import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from '../support/eventually';
import { randomFaults } from '../support/fault-plan';
import { longTest } from '../support/long-test';
import { lengthFactor, Random, seeds } from '../support/seeded';
import type { LaunchOptions, NewNode } from '../support/test-node';
import { Workload } from './workload';

const KILLS = lengthFactor > 1 ? 3 : 2;
/** Flushes and compactions are then under way at almost any moment. */
const CRAMPED = { 'storage.memtable_size': '64KiB', 'cluster.log_partitions': 8, 'query.timeout': '60s' };

/** The promises that hold on either log, whatever happens to the process and to its calls. Brief, it takes those that lean most on the log. */
export function exactlyOnceCases(newNode: NewNode, { isBrief = false } = {}) {
  async function surviveKills(random: Random, nextRun: () => LaunchOptions) {
    const node = newNode(CRAMPED);
    const workload = await Workload.prepare(node, random, nextRun());
    let faults = '';
    for (let kills = 0; kills < KILLS; kills++) {
      const stream = workload.stream();
      try {
        await workload.awaitProgress();
        await sleep(random.below(400));
        await node.kill();
      } finally {
        await stream.stop();
      }
      faults += node.program.stdout;
      if (random.chance(0.3)) {
        // And again, during the start.
        node.launch(nextRun());
        await sleep(500 + random.below(1500));
        await node.kill();
      }
      await node.start(nextRun());
    }
    await workload.verify();
    return faults + node.program.stdout;
  }

  // On Kafka, the nemesis does as much in every run.
  for (const seed of isBrief ? [] : seeds(1))
    test(`appends and commits that fail, lose their reply or land late, and kill -9 (seed ${seed})`, async () => {
      const random = new Random(seed);
      expect(await surviveKills(random, () => ({ faults: randomFaults(random) }))).toContain('fault: append');
    });

  test('a commit that lands late cannot take a source back behind its claims', async () => {
    const node = await newNode().start({ faults: { commits: [4] } });
    await node.createPipeline('late', '(at timeuuid PRIMARY KEY, id int)', {
      statement: 'INSERT INTO ks.late (at, id) VALUES (now(), :id)',
    });
    const records = (from: number) => Array.from({ length: 20 }, (_, index) => ({ id: from + index }));
    await node.feed('late', records(0));
    await node.produce('late', records(20));
    await node.program.printed(/late commit/);
    await eventually(async () => expect(await node.count('ks.late')).toBe(40));
    await node.kill();

    await node.start();
    expect(await node.sync('late')).toMatchObject({ applied: 40 });
    expect(await node.count('ks.late')).toBe(40);
  });

  if (isBrief) return;

  for (const seed of seeds(1))
    longTest(
      `kill -9 while records stream in (seed ${seed})`,
      async () => void (await surviveKills(new Random(seed), () => ({}))),
    );

  test('records that were appended but not committed are resent as their old revision read them', async () => {
    // The first two appends create the keyspace and the table.
    const node = await newNode().start({ faults: { appends: ['ok', 'ok', 'hang'] } });
    const update = (key: string) => ({ statement: `UPDATE ks.revised SET n = n + 1 WHERE id = :${key}` });
    await node.createPipeline('revised', '(id int PRIMARY KEY, n counter)', update('before'));
    const records = Array.from({ length: 10 }, (_, index) => ({ before: index, after: 100 + index }));
    await node.produce('revised', records);
    await node.program.printed(/fault: append hang/);
    await node.putSource('revised', { topic: 'revised', ...update('after') });
    await node.kill();

    await node.start();
    expect(await node.feed('revised', [{ before: 50, after: 150 }])).toMatchObject({ applied: 11 });
    const rows = await node.rows('SELECT * FROM ks.revised');
    expect(rows.sort((left, right) => left.id - right.id)).toEqual(
      [...records.map(({ before }) => before), 150].map((id) => ({ id, n: 1 })),
    );
  });

  test('a resent record is judged by the guardrails of its first time, and so is not both stored and refused', async () => {
    const node = await newNode().start({ faults: { appends: ['ok', 'ok', 'hang'] } });
    await node.createPipeline('judged', '(id int PRIMARY KEY)');
    await node.produce('judged', [{ id: 1 }]);
    await node.program.printed(/fault: append hang/);
    await node.ok('PATCH', '/guardrails', { record_size_fail_threshold: '1B' });
    await node.kill();

    await node.start();
    expect(await node.feed('judged', [{ id: 2 }])).toMatchObject({ applied: 1, rejected: 1 });
    expect(await node.rows('SELECT * FROM ks.judged')).toEqual([{ id: 1 }]);
  });
}
