import { setTimeout as sleep } from 'node:timers/promises';
import { Kafka, logLevel, Partitioners } from 'kafkajs';
import { eventually } from '../support/eventually';
import type { ClusterNode, TestCluster } from '../support/test-cluster';
import { type Outcome, writeViolations } from './history';

const PARTITIONS = 4;
const COUNTERS = 97;
const RECORDS_PER_SEND = 20;
const PAUSE_MILLIS = 250;

const recordOf = (id: number) => ({ id, k: id % COUNTERS, amount: 1 + id, text: `record ${id} `.repeat(5) });

/** Records that go straight to Kafka. One source makes a row of each, and another adds each to a counter. */
export class TopicLoad {
  readonly records: Outcome[] = [];
  private readonly kafka: Kafka;
  private readonly sources: Record<string, object>;
  private sending?: Promise<void>;
  private isRunning = true;

  /** The name is that of the topic, and of a keyspace that exists. */
  constructor(
    private readonly cluster: TestCluster,
    private readonly name: string,
  ) {
    this.kafka = new Kafka({
      brokers: [cluster.broker.address],
      logLevel: logLevel.NOTHING,
      connectionTimeout: 30_000,
    });
    this.sources = {
      [`${name}-rows`]: { table: `${name}.records` },
      [`${name}-totals`]: { statement: `UPDATE ${name}.totals SET n = n + :amount WHERE k = :k` },
    };
  }

  async start() {
    const [node] = this.cluster.nodes;
    await this.withAdmin((admin) =>
      admin.createTopics({
        topics: [{ topic: this.name, numPartitions: PARTITIONS }],
        waitForLeaders: false,
      }),
    );
    await node.cql(
      `CREATE TABLE ${this.name}.records (k int, id int, amount int, text text, PRIMARY KEY (k, id))`,
    );
    await node.cql(`CREATE TABLE ${this.name}.totals (k int PRIMARY KEY, n counter)`);
    for (const [source, target] of Object.entries(this.sources))
      await node.putSource(source, { topic: this.name, ...target });
    this.sending = this.send();
  }

  async stop() {
    this.isRunning = false;
    await this.sending;
  }

  /** Once it has stopped. The tables must agree with what the topic holds, which settles the records in doubt. */
  async violations(node: ClusterNode, patienceMillis: number): Promise<string[]> {
    const ids = await this.readBack();
    for (const source of Object.keys(this.sources))
      await eventually(
        async () => expect(await node.sync(source)).toMatchObject({ lag: 0, rejected: 0 }),
        patienceMillis,
      );
    const rowsOf = (table: string) =>
      node.rows(`SELECT * FROM ${this.name}.${table}`, { consistency: 'QUORUM' });

    const [inTopic, sums] = [new Map<number, number>(), new Map<number, number>()];
    for (const { id, k, amount } of ids.map(recordOf)) {
      inTopic.set(id, (inTopic.get(id) ?? 0) + 1);
      sums.set(k, (sums.get(k) ?? 0) + amount);
    }
    const settled = this.records.map((outcome, id): Outcome =>
      inTopic.has(id) || outcome === 'acknowledged' ? 'acknowledged' : 'refused',
    );
    const rows = await rowsOf('records');
    const totals = new Map((await rowsOf('totals')).map(({ k, n }) => [k, n]));
    return [
      ...writeViolations('Record', settled, new Map(rows.map(({ id }) => [id, 1]))),
      ...rows
        .filter((row) => Object.entries(recordOf(row.id)).some(([column, value]) => row[column] !== value))
        .map((row) => `Record ${row.id} became ${JSON.stringify(row)}`),
      ...[...sums]
        .filter(([k, sum]) => totals.get(k) !== sum)
        .map(([k, sum]) => `Total ${k} is ${totals.get(k)}, and not ${sum}`),
    ];
  }

  /** The entries that have been trimmed from the start of a topic. */
  async trimmedFrom(topic: string): Promise<number> {
    const offsets = await this.withAdmin((admin) => admin.fetchTopicOffsets(topic));
    return offsets.reduce((sum, { low }) => sum + Number(low), 0);
  }

  private async send() {
    const producer = this.kafka.producer({
      createPartitioner: Partitioners.DefaultPartitioner,
      retry: { retries: 0 },
    });
    for (; this.isRunning; await sleep(PAUSE_MILLIS)) {
      const first = this.records.length;
      this.records.push(...Array(RECORDS_PER_SEND).fill('in doubt'));
      const messages = Array.from({ length: RECORDS_PER_SEND }, (_, index) => ({
        value: JSON.stringify(recordOf(first + index)),
      }));
      try {
        await producer.connect();
        await producer.send({ topic: this.name, messages });
        this.records.fill('acknowledged', first);
      } catch {
        await producer.disconnect();
      }
    }
    await producer.disconnect();
  }

  private async readBack(): Promise<number[]> {
    const offsets = await this.withAdmin((admin) => admin.fetchTopicOffsets(this.name));
    const count = offsets.reduce((sum, { high }) => sum + Number(high), 0);
    const ids: number[] = [];
    const consumer = this.kafka.consumer({ groupId: `${this.name}-checker`, maxWaitTimeInMs: 100 });
    try {
      await consumer.subscribe({ topic: this.name, fromBeginning: true });
      await consumer.run({
        eachBatch: async ({ batch }) =>
          batch.messages.forEach(({ value }) => ids.push(JSON.parse(String(value)).id)),
      });
      await eventually(() => expect(ids.length).toBe(count));
    } finally {
      await consumer.disconnect();
    }
    return ids;
  }

  private async withAdmin<T>(work: (admin: ReturnType<Kafka['admin']>) => Promise<T>): Promise<T> {
    const admin = this.kafka.admin();
    await admin.connect();
    return work(admin).finally(() => admin.disconnect());
  }
}
