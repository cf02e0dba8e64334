import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { eventually } from '../support/eventually';
import { lengthFactor, Random, seeds } from '../support/seeded';
import type { TestCluster } from '../support/test-cluster';
import { DriverLoad } from './driver-load';
import type { Outcome } from './history';
import { Nemesis, RECOVERY_MILLIS } from './nemesis';
import { planRounds, SHORT_RUN } from './plan';
import { TopicLoad } from './topic-load';

const FAULT_COUNT = Number(process.env.VARVE_TEST_FAULTS ?? SHORT_RUN * lengthFactor);
const IS_LONG = FAULT_COUNT > SHORT_RUN;
const KEYSPACE = 'nemesis';
/** The reads, and the writes, that every node must answer after each round. */
const PROGRESS = 6;
const SHOWN_VIOLATIONS = 20;

/** These come last, since they leave the nodes behind a gateway that has stopped. */
export function nemesisCases(cluster: TestCluster) {
  const [seed] = seeds(1);
  const say = (line: string) => IS_LONG && process.stderr.write(`${line}\n`);
  let nemesis: Nemesis;
  beforeAll(() => (nemesis = new Nemesis(cluster, say)).gateway.start());
  afterAll(() => nemesis.stop());

  function saveLogs(): string {
    const folder = mkdtempSync(join(tmpdir(), 'varve-nemesis-'));
    [...nemesis.nodes].forEach(({ host, log }, index) =>
      writeFileSync(join(folder, `${index}-${host}.log`), log),
    );
    return `The nodes' logs are in ${folder}`;
  }

  async function explained(work: Promise<void>) {
    try {
      await nemesis.unlessMishap(work);
    } catch (error) {
      const heading = `VARVE_TEST_SEED=${seed} VARVE_TEST_FAULTS=${FAULT_COUNT}: ${error.message}`;
      const parts = [heading, nemesis.journal.join('\n'), cluster.logTails(), saveLogs()];
      throw new Error(parts.join('\n\n'), { cause: error });
    }
  }

  async function endure(driver: DriverLoad, topic: TopicLoad) {
    await driver.start();
    await topic.start();
    await eventually(driver.progress(PROGRESS), RECOVERY_MILLIS);
    const rounds = planRounds(seed, FAULT_COUNT);
    for (const round of rounds) {
      await nemesis.play(round);
      const sentCount = topic.records.length;
      await eventually(driver.progress(PROGRESS), RECOVERY_MILLIS);
      await eventually(
        () => expect(topic.records.slice(sentCount)).toContain('acknowledged'),
        RECOVERY_MILLIS,
      );
      expect(driver.registerViolations().slice(0, SHOWN_VIOLATIONS)).toEqual([]);
    }
    await Promise.all([driver.stop(), topic.stop()]);

    const [node] = cluster.nodes;
    const violations = [
      ...(await driver.violations(node)),
      ...(await topic.violations(node, RECOVERY_MILLIS)),
    ];
    expect({ count: violations.length, first: violations.slice(0, SHOWN_VIOLATIONS) }).toEqual({
      count: 0,
      first: [],
    });
    const { response } = await node.operate('compare', { keyspace: KEYSPACE });
    expect(response).toMatchObject({ tables: 5, replicas: cluster.nodes.length });
    expect(nemesis.cutCount).toBeGreaterThan(0);

    const registerWrites = driver.registers.flatMap(({ writes }) => writes.map(({ outcome }) => outcome));
    say(`Seed ${seed}: ${FAULT_COUNT} faults in ${rounds.length} rounds`);
    const writes = {
      Records: topic.records,
      Inserts: driver.inserts,
      Increments: driver.increments,
      'Register writes': registerWrites,
    };
    for (const [name, outcomes] of Object.entries(writes)) {
      say(`${name}: ${JSON.stringify(tally(outcomes))}`);
      expect(tally(outcomes).acknowledged).toBeGreaterThan(PROGRESS * rounds.length);
    }
    say(`Values read: ${driver.registers.reduce((sum, { reads }) => sum + reads.length, 0)}`);
    say(`Compared: ${JSON.stringify(response)}`);
    say(`Entries trimmed from the log: ${await topic.trimmedFrom('varve.mutations')}`);
    if (IS_LONG) say(saveLogs());
  }

  test(
    `nothing is lost, doubled or read stale through ${FAULT_COUNT} faults`,
    async () => {
      const [driver, topic] = [
        new DriverLoad(cluster, KEYSPACE, 'quorum', new Random(seed)),
        new TopicLoad(cluster, KEYSPACE),
      ];
      await explained(endure(driver, topic)).finally(() => Promise.all([driver.stop(), topic.stop()]));
    },
    FAULT_COUNT * 90_000,
  );

  test('the same checker finds stale reads at ONE, of a node that is cut off', async () => {
    const driver = new DriverLoad(cluster, 'nemesis_one', 'one', new Random(seed));
    const { host } = cluster.nodes[0];
    const cut = { covers: ({ to }) => to === host, refuses: false };
    try {
      await driver.start();
      await eventually(driver.progress(1));
      nemesis.gateway.cut(cut);
      await eventually(() => expect(driver.registerViolations().join()).toContain(`through ${host}, after`));
      nemesis.gateway.heal(cut, 'arrives');
    } finally {
      await driver.stop();
    }
  });
}

function tally(outcomes: readonly Outcome[]): Record<Outcome, number> {
  const counts = { acknowledged: 0, refused: 0, 'in doubt': 0 };
  for (const outcome of outcomes) counts[outcome]++;
  return counts;
}
