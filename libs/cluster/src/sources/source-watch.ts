import { type Log, LogUnavailableError, type Offsets, UnknownTopicError } from '@varve/log';
import type { Cluster } from '../cluster';
import { ConflictError, InvalidRequestError, NotFoundError, UnavailableError } from '../errors';
import type { ClusterEvents } from '../events';
import type { LogHealth } from '../log-health';
import type { Storage } from '../storage';
import { unlessAborted, withDeadline } from '../waiting';
import { BacklogAge } from './backlog-age';
import type { IngestActivity, Obstacle } from './ingest-activity';
import { addTallies, NO_TALLY, type Tally } from './progress';
import { type PartitionPosition, sourcePositions } from './source-positions';
import type { Source, SourceRegistry } from './source-registry';

export interface SourceStatus {
  readonly state: 'running' | 'paused' | Obstacle['state'];
  /** Why it waits or has failed, or else what has become of its topic. */
  readonly message?: string;
  /** At 0, unless it is waiting, every record that was in the topic is readable or dead-lettered. */
  readonly lag: number;
  readonly applied: number;
  readonly rejected: number;
  readonly replayed: number;
  readonly lost: number;
  readonly partitions: number;
  readonly ignoredFields: Readonly<Record<string, number>>;
}

interface Figures extends Tally {
  readonly lag: number;
  readonly partitions: number;
}

const STATUS_WAIT_MILLIS = 1500;
const POLL_MILLIS = 250;
/** A source that has failed gets this long to try again before a wait for it gives up. */
const FAILURE_PATIENCE_MILLIS = 1000;

const tooSlow = (): Error => new UnavailableError('The log or the shards are slow to answer');

/** Tells how far sources have got, from what they have committed, and waits for them. */
export class SourceWatch {
  /** For when the log cannot be asked. */
  private readonly lastSizes = new Map<number, Pick<Figures, 'lag' | 'partitions'>>();
  private readonly lastLagSeconds = new Map<number, number>();
  private readonly backlogAge: BacklogAge;

  constructor(
    private readonly sources: SourceRegistry,
    private readonly activity: IngestActivity,
    private readonly storage: Storage,
    private readonly cluster: Cluster,
    private readonly log: Log,
    private readonly health: LogHealth,
    private readonly events: ClusterEvents,
  ) {
    this.backlogAge = new BacklogAge(log);
  }

  async status(source: Source): Promise<SourceStatus> {
    let obstacle = this.activity.obstacleOf(source.id);
    let figures: Figures;
    try {
      figures = await withDeadline(STATUS_WAIT_MILLIS, tooSlow, (signal) => this.measure(source, signal));
      this.lastSizes.set(source.id, { lag: figures.lag, partitions: figures.partitions });
    } catch (error) {
      const passes = error instanceof LogUnavailableError || error instanceof UnavailableError;
      obstacle ??= { state: passes ? 'waiting' : 'failed', message: (error as Error).message };
      figures = {
        ...this.activity.tallyOf(source.id),
        lag: 0,
        partitions: 0,
        ...this.lastSizes.get(source.id),
      };
    }
    const { lag, applied, rejected, lost, partitions } = figures;
    const message = topicNews(source, figures);
    const condition =
      source.paused || !obstacle
        ? { state: source.paused ? ('paused' as const) : ('running' as const), message }
        : obstacle;
    const replayed = source.definition.replay?.replayedCount ?? 0;
    const ignoredFields = Object.fromEntries(figures.ignoredFields);
    return { ...condition, lag, applied, rejected, replayed, lost, partitions, ignoredFields };
  }

  /** The age of the oldest record that it has yet to read, or 0. If the log cannot be asked, the last that was seen. */
  async lagSeconds(source: Source): Promise<number> {
    if (this.health.outage === undefined) {
      const measuring = this.positions(source).then(async (positions) => {
        this.lastLagSeconds.set(source.id, await this.backlogAge.secondsOf(source, positions));
      });
      await withDeadline(STATUS_WAIT_MILLIS, tooSlow, (signal) => unlessAborted(measuring, signal)).catch(
        () => undefined,
      );
    }
    return this.lastLagSeconds.get(source.id) ?? 0;
  }

  /** Resolves once all that the source's topic holds now is readable or dead-lettered. */
  async sync(name: string, signal: AbortSignal): Promise<void> {
    const { topic } = this.sources.named(name).definition;
    const topicId = await this.topicId(topic, signal);
    if (topicId !== undefined) {
      const bounds = await this.health.persistForSource(() => this.log.bounds(topic), signal);
      const ends = new Map(bounds.map(({ end }, partition) => [partition, end]));
      await this.awaitIngested(name, ends, signal, topicId);
    }
    await this.storage.appliedAll(signal);
  }

  /** Resolves once every source of the topic has put the record in the mutation log, or dead-lettered it. */
  async awaitRecord(topic: string, partition: number, offset: number, signal: AbortSignal): Promise<void> {
    const readers = this.sources.all().filter(({ definition }) => definition.topic === topic);
    if (readers.length === 0) throw new NotFoundError(`No source reads topic ${JSON.stringify(topic)}`);
    for (const { name } of readers)
      await this.awaitIngested(name, new Map([[partition, offset + 1]]), signal);
  }

  private async measure(source: Source, signal: AbortSignal): Promise<Figures> {
    if (this.health.outage !== undefined)
      throw new UnavailableError(`The log is unavailable: ${this.health.outage}`);
    const positions = await unlessAborted(this.positions(source), signal);
    const tally = positions.reduce<Tally>((sum, { progress }) => addTallies(sum, progress), NO_TALLY);
    const lag = positions.reduce(
      (sum, { progress, bounds }) => sum + Math.max(0, bounds.end - progress.offset),
      0,
    );
    // What ingest has appended is not readable until the shards have applied it.
    if (lag === 0) {
      if (this.storage.absence !== undefined) throw new UnavailableError(this.storage.absence);
      await this.storage.appliedAll(signal);
    }
    return { ...tally, lag, partitions: positions.length };
  }

  /** A source that ingest has yet to bind to its topic has everything ahead of it. */
  private async positions({ id, definition: { topic }, start }: Source): Promise<PartitionPosition[]> {
    try {
      if (start) return await sourcePositions(this.log, this.cluster.sourceGroup(id), topic, start);
    } catch (error) {
      if (!(error instanceof UnknownTopicError)) throw error;
    }
    if (!(await this.log.describe(topic))) return [];
    return (await this.log.bounds(topic)).map((bounds) => ({
      bounds,
      progress: { ...NO_TALLY, offset: bounds.start },
    }));
  }

  private async topicId(topic: string, signal: AbortSignal): Promise<string | undefined> {
    return (await this.health.persistForSource(() => this.log.describe(topic), signal))?.id;
  }

  /** With `topicId`, the ends are that topic's, and the wait fails once the source can no longer reach them. */
  private async awaitIngested(
    name: string,
    ends: Offsets,
    signal: AbortSignal,
    topicId?: string,
  ): Promise<void> {
    const patientUntilMillis = Date.now() + FAILURE_PATIENCE_MILLIS;
    void this.events.emit('ingest.nudged', {});
    for (;;) {
      const source = this.sources.named(name);
      const progressed = this.activity.progressed.nextWithin(POLL_MILLIS, signal);
      const positions = await this.health.persistForSource(() => this.positions(source), signal);
      if ([...ends].every(([partition, end]) => (positions.at(partition)?.progress.offset ?? 0) >= end))
        return;

      const missing = [...ends.keys()].find((partition) => partition >= positions.length);
      if (topicId === undefined && positions.length > 0 && missing !== undefined) {
        throw new InvalidRequestError(`Topic ${source.definition.topic} has no partition ${missing}`);
      }
      if (topicId !== undefined && topicId !== (await this.topicId(source.definition.topic, signal))) {
        throw new ConflictError(
          `The topic of source ${name} was deleted or replaced, with records still to read`,
        );
      }
      if (source.paused) throw new ConflictError(`Source ${name} is paused, with records still to read`);
      const obstacle = this.activity.obstacleOf(source.id);
      if (obstacle?.state === 'failed' && Date.now() > patientUntilMillis) {
        throw new ConflictError(`Source ${name} has failed: ${obstacle.message}`);
      }
      await progressed;
    }
  }
}

function topicNews({ start }: Source, { lost, partitions }: Figures): string | undefined {
  const atStart = start?.offsets.length ?? partitions;
  const news = [
    start?.isRecreated && 'The topic was created again, and the source reads the new one afresh.',
    partitions > atStart &&
      `The topic has grown from ${atStart} to ${partitions} partitions. Records of one key that lie in two have no order.`,
    lost > 0 && `${lost} of the topic's records were lost: its retention deleted them before they were read.`,
  ];
  return news.filter((item) => item).join(' ') || undefined;
}
