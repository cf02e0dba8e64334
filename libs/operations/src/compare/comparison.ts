import { unlessAborted } from '@varve/cluster';
import { meetingPointOf, type Standing } from '@varve/engine';
import { describeRuns, partitionsOf, runsOf } from '@varve/ring';
import { qualifiedName, type Schema, type Table } from '@varve/schema';
import { z } from 'zod';
import type { OperationContext } from '../context';
import type { Task } from '../operation-type';
import { NodeError } from '../parts/on-each-node';
import { Part } from '../parts/part';
import { asTheyAreNow } from '../tables/rewrite-tables';
import { differencesIn, errorOf, type Finding } from './differences';
import { digestPart, type Digests } from './digest-part';

/** The progress when all have their snapshots. */
const SNAPSHOTS_TAKEN = 0.1;

export const compared = z.object({
  tables: z.int(),
  logPartitions: z.int(),
  replicas: z.int().describe('The storage nodes that took part.'),
  rows: z.int().describe('Live ones, each counted once.'),
  notes: z.array(z.string()),
});

interface Participant {
  readonly host: string;
  readonly part: Part<Digests>;
  readonly owned: readonly number[];
  /** Of its snapshot. Empty until it has one. */
  standings: readonly Standing[];
}

/** One run of `compare`. A replica that fails is an error, and the others are compared all the same. */
export class Comparison {
  private readonly participants: Participant[] = [];
  private readonly errors: Error[] = [];
  private readonly notes: string[] = [];

  constructor(
    private readonly task: Task,
    private readonly context: OperationContext,
  ) {}

  async run(named: readonly Table[]): Promise<z.output<typeof compared>> {
    if (this.context.ring.current.ranges.every(({ replicas }) => replicas.length < 2)) {
      const notes = ['Each range has one replica, so there is nothing to compare.'];
      return {
        tables: 0,
        logPartitions: 0,
        replicas: this.context.ring.current.members.length,
        rows: 0,
        notes,
      };
    }
    try {
      return await this.compare(named);
    } finally {
      await Promise.all(this.participants.map(({ part }) => part.close()));
    }
  }

  private async compare(named: readonly Table[]): Promise<z.output<typeof compared>> {
    const { participants, errors, notes } = this;
    this.task.enter('SNAPSHOT', SNAPSHOTS_TAKEN);
    // Every log partition then has these tables, and so will every snapshot.
    await this.newestSchema();
    const before = asTheyAreNow(named, this.context);
    await this.takeSnapshots();
    const schema = await this.newestSchema();
    const tables = before.filter((table) => keepsItsData(table, schema));
    const names = new Set(tables.map(qualifiedName));
    for (const name of named.map(qualifiedName).filter((wanted) => !names.has(wanted)))
      notes.push(
        `${name} was not compared: it was dropped, truncated or restored, or lost a column, meanwhile.`,
      );

    const findings = await this.takeDigests(schema, tables);
    this.task.signal.throwIfAborted();
    const differences = findings.map(differencesIn);
    this.context.metrics
      .counter('varve_replica_differences')
      .add(differences.flat().reduce((sum, { partitions }) => sum + partitions.length, 0));
    errors.push(
      ...tables.flatMap((table, at) => differences[at].map((found) => errorOf(qualifiedName(table), found))),
    );
    if (errors.length > 0) throw new AggregateError(errors, errors[0].message);

    const rowCounts = findings.flatMap((ofTable) => [
      ...new Map(ofTable.map(({ partition, rowCount }) => [partition, rowCount])).values(),
    ]);
    return {
      tables: tables.length,
      logPartitions: new Set(participants.flatMap(({ owned }) => owned)).size,
      replicas: participants.length,
      rows: rowCounts.reduce((sum, count) => sum + count, 0),
      notes,
    };
  }

  /** No shard has a newer one, since a change is in the catalog before it is in the log. */
  private async newestSchema(): Promise<Schema> {
    const { schemas } = this.context;
    await unlessAborted(schemas.finishIntents(), this.task.signal);
    return schemas.current;
  }

  private async takeSnapshots(): Promise<void> {
    const { current: placement } = this.context.ring;
    for (const { id } of placement.ring!.members) {
      const [host, replica] = [placement.nameOf(id), this.context.replicas.of(id)];
      if (replica) {
        const part = Part.open(replica, digestPart, undefined, this.task.signal);
        this.participants.push({ host, part, owned: placement.ownedBy(id), standings: [] });
      } else {
        this.errors.push(new NodeError(host, `${host} is down, and was not compared`));
      }
    }
    await this.onEach(async (participant) => {
      participant.standings = await participant.part.call('snapshot', participant.owned);
      const served = new Set(participant.standings.map(({ partition }) => partition));
      const lacking = participant.owned.filter((partition) => !served.has(partition));
      if (lacking.length > 0)
        throw new Error(`It does not serve log partitions ${describeRuns(runsOf(lacking))} yet`);
    });
  }

  /** By table. */
  private async takeDigests(schema: Schema, tables: readonly Table[]): Promise<Finding[][]> {
    const all = this.participants.flatMap(({ standings }) => standings);
    const { offsets, nowSeconds } = meetingPointOf(all);
    const tableIds = tables.map(({ id }) => id);
    const findings = tables.map((): Finding[] => []);
    let doneCount = 0;
    this.task.enter('DIGEST', 1, () => doneCount / all.length);
    await this.onEach(async ({ host, part, standings }) => {
      for (const run of runsOf(standings.map(({ partition }) => partition))) {
        await part.call('roll', { run, schema, tableIds }, offsets);
        for (const partition of partitionsOf(run)) {
          const digests = await part.call('digest', tableIds, partition, nowSeconds);
          digests.forEach((digest, at) => findings[at].push({ ...digest, host, partition }));
          doneCount++;
        }
      }
    });
    return findings;
  }

  private async onEach(work: (participant: Participant) => Promise<void>): Promise<void> {
    await Promise.all(
      this.participants.map((participant) =>
        work(participant).catch(({ message }: Error) => {
          const { host } = participant;
          this.errors.push(new NodeError(host, `${host} was not compared in full: ${message}`));
        }),
      ),
    );
  }
}

/** A copy could not repeat an edit of a list that has since been dropped, as the replicas that are further have applied it. */
function keepsItsData({ id, keyspace, name, droppedColumns }: Table, later: Schema): boolean {
  const now = later.table(keyspace, name);
  return now?.id === id && now.droppedColumns?.length === droppedColumns?.length;
}
