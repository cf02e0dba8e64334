import { availableParallelism } from 'node:os';
import { Inject, Injectable } from '@nestjs/common';
import { Bell, Cluster, Lifetime, LOGGER, Replicas, RingRegistry, SETTINGS } from '@varve/cluster';
import type { Settings } from '@varve/config';
import { emptyManifest, type Manifest } from '@varve/engine';
import { NoSourceError, type SourceName } from '@varve/operations';
import { describeRuns, layoutFor, overlaps, type PartitionRun, partitionsOf, runsOf } from '@varve/ring';
import type { Logger } from '@varve/telemetry';
import { LogFollower } from '../log/log-follower';
import { MemberFile } from './member-file';
import { ShardCopier } from './shard-copier';
import { ShardFaults } from './shard-faults';
import { isSameRun, runOf, ShardFolders } from './shard-folders';
import type { ShardHandle } from './shard-handle';
import { ShardSet } from './shard-set';

const MAX_DEFAULT_SHARDS = 4;
const FIRST_RETRY_MILLIS = 200;
const LAST_RETRY_MILLIS = 30_000;

/** The node cannot go on. */
class FatalError extends Error {}

/**
 * Brings this node's shards to what the ring gives it, again and again: opens those that are stored, copies those that are
 * missing or must be replaced, and cuts away what it no longer holds. So a crash at any point only makes it begin again.
 */
@Injectable()
export class ShardKeeper {
  /** Why it is not getting what it lacks. */
  trouble: string | undefined = undefined;
  /** The version of the ring under which it found that nothing has what it lacks. */
  hopelessVersion: number | undefined = undefined;
  private readonly wake = new Bell();
  private isTidy = false;
  /** A reshaping closes shards, so one that has failed is not soon tried again. */
  private reshapeFromMillis = 0;

  constructor(
    private readonly shards: ShardSet,
    private readonly folders: ShardFolders,
    private readonly follower: LogFollower,
    private readonly copier: ShardCopier,
    private readonly faults: ShardFaults,
    private readonly member: MemberFile,
    private readonly ring: RingRegistry,
    private readonly replicas: Replicas,
    private readonly cluster: Cluster,
    private readonly lifetime: Lifetime,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {
    // The replicas ring for the ring too, and for this node's own shards.
    for (const bell of [replicas.changed, faults.changed]) bell.listen(() => this.wake.ring());
  }

  get hasLeft(): boolean {
    return this.member.state.hasJoined && !this.ring.current.stateOf(this.member.state.memberId);
  }

  /** Undefined if it lacks nothing. */
  get copiedShare(): number | undefined {
    const count = this.lacking().length;
    return count === 0 ? undefined : this.copier.shareDone(count);
  }

  /** Opens what is stored. It waits neither for the log nor for another node. */
  async start({ isFounder }: { isFounder: boolean }): Promise<void> {
    const { cluster, folders, member, settings } = this;
    const shardCount =
      settings['storage.shards'] ?? member.state.shardCount ?? (isFounder ? folders.stored.length : 0);
    await member.update({
      shardCount: shardCount || Math.min(availableParallelism(), MAX_DEFAULT_SHARDS, cluster.grid.size),
    });
    if (isFounder && folders.stored.length === 0)
      await folders.install(
        this.layout().map((run) => emptyManifest({ clusterTag: cluster.tag, grid: cluster.grid, run })),
      );
    await this.noteMembership();
    // A shard that is damaged can only be found out, and mended, in its old shape.
    if (this.mayReshape())
      await this.reshape().catch((error: Error) => {
        if (!folders.stored.every((run) => this.shards.hasReplicas(run))) throw error;
      });
    await this.openStored();
  }

  /** Until the node stops. */
  async run(): Promise<void> {
    const { stopping } = this.lifetime;
    for (let retryMillis = FIRST_RETRY_MILLIS; !stopping.aborted;) {
      let isWoken = false;
      const stopListening = this.wake.listen(() => (isWoken = true));
      const failure = await this.arrange().then(
        () => undefined,
        (error: Error) => error,
      );
      stopListening();
      if (stopping.aborted) return;
      if (failure instanceof FatalError) throw failure;
      if (failure && failure.message !== this.trouble)
        this.logger.warn(`${failure.message}. Varve will keep trying.`);
      const isNews = this.trouble !== failure?.message;
      this.trouble = failure?.message;
      // It is part of what the other nodes are told.
      if (isNews) this.shards.changed.ring();
      retryMillis = failure ? Math.min(retryMillis * 2, LAST_RETRY_MILLIS) : FIRST_RETRY_MILLIS;
      if (failure || !isWoken)
        await this.wake.nextWithin(failure ? retryMillis : LAST_RETRY_MILLIS, stopping);
    }
  }

  private async arrange(): Promise<void> {
    const { shards } = this;
    await this.noteMembership();
    await this.openStored();
    const failures: Error[] = [];
    for (const run of this.runsToCopy()) await this.copy(run).catch((error: Error) => failures.push(error));
    if (failures.length > 0) throw failures.find((error) => error instanceof FatalError) ?? failures[0];
    if (this.lacking().length > 0 || !shards.all.every(({ isServing }) => isServing)) return;
    this.copier.reset();
    if (performance.now() >= this.reshapeFromMillis && this.mayReshape()) {
      this.reshapeFromMillis = performance.now() + LAST_RETRY_MILLIS;
      await this.reshape();
      this.reshapeFromMillis = 0;
    }
    if (this.isTidy || !this.isOnRing()) return;
    await this.folders.removeLeftovers();
    this.isTidy = true;
  }

  private isOnRing(): boolean {
    return this.ring.current.stateOf(this.member.state.memberId) !== undefined;
  }

  private held(): number[] {
    return this.ring.current.heldBy(this.member.state.memberId);
  }

  private async noteMembership(): Promise<void> {
    const { memberId, hasJoined } = this.member.state;
    if (!hasJoined && this.ring.current.isMember(memberId)) await this.member.update({ hasJoined: true });
  }

  /** A node that is not on the ring closes its shards, and leaves their files as they are. */
  private async openStored(): Promise<void> {
    const { shards, faults, folders } = this;
    const wanted = this.isOnRing() ? folders.stored.filter((run) => !faults.isBroken(run)) : [];
    const closing = shards.all.filter((shard) => !wanted.some((run) => isSameRun(run, shard.run)));
    const opening = wanted.filter((run) => !shards.holding(run.first));
    if (closing.length + opening.length > 0) await this.exchange(closing, opening);
  }

  private async exchange(...exchange: Parameters<ShardSet['exchange']>): Promise<void> {
    const { faults, lifetime } = this;
    const { opened, failures } = await this.shards.exchange(...exchange);
    for (const shard of opened) {
      const following = this.follower.follow(shard).catch((error: Error) => {
        if (!faults.report(shard.run, error, { isBroken: true })) throw error;
        // At once, since a long copy may be under way, and writes would wait for this shard meanwhile.
        return this.shards.exchange([shard], []);
      });
      void lifetime.watch(following);
    }
    const fatal = failures.find(({ run, error }) => !faults.report(run, error, { isBroken: true }));
    if (fatal) throw new FatalError(fatal.error.message, { cause: fatal.error });
  }

  /** The log partitions that it holds and has no shard for, or one that must be replaced. */
  private lacking(): number[] {
    const { folders, faults } = this;
    const sound = folders.stored
      .filter((run) => !faults.isBroken(run) && !faults.wishFor(run))
      .flatMap(partitionsOf);
    return this.held().filter((partition) => !sound.includes(partition));
  }

  /** A stored shard is replaced whole, and only once an operation asks for it. */
  private runsToCopy(): PartitionRun[] {
    const { folders, faults } = this;
    const held = this.held();
    for (const { partitions } of faults.wishes)
      for (const partition of partitions)
        if (!held.includes(partition)) faults.granted({ first: partition, end: partition + 1 });
    const stored = folders.stored.flatMap(partitionsOf);
    const replaced = folders.stored
      .filter((run) => faults.wishFor(run))
      .flatMap((run) => runsOf(partitionsOf(run).filter((partition) => held.includes(partition))));
    return [...runsOf(held.filter((partition) => !stored.includes(partition))), ...replaced];
  }

  private async copy(run: PartitionRun): Promise<void> {
    const { faults, folders, ring } = this;
    const wish = faults.wishFor(run);
    const isStored = (): boolean => folders.stored.some((stored) => overlaps(stored, run));
    const isWanted = (): boolean =>
      partitionsOf(run).every((partition) => this.held().includes(partition)) &&
      (!isStored() || faults.wishFor(run) !== undefined);
    const preferred: SourceName[] =
      this.settings['cluster.copy_from'] === 'backup' ? ['backup', 'replica'] : ['replica', 'backup'];
    // A replay from the start may be what broke it.
    const sources: SourceName[] = wish?.from
      ? [wish.from]
      : faults.isBroken(run)
        ? preferred
        : [...preferred, 'log'];
    const { version } = ring.current;
    this.isTidy = false;
    try {
      if (isWanted())
        await this.copier.copy(run, sources, { isWanted, install: (pieces) => this.install(run, pieces) });
    } catch (error) {
      if (!(error instanceof NoSourceError)) throw error;
      if (sources.includes('replica') && !wish?.triesOnce && this.mayYetBeLent(error.run.first)) throw error;
      if (wish) return faults.refuse(wish, error);
      if (ring.current.ownedBy(this.member.state.memberId).includes(error.run.first))
        throw new FatalError(`The data folder is older than the log, or has lost shards. ${error.message}`);
      this.hopelessVersion = version;
      throw error;
    }
  }

  /** Whether it has another replica, other than one that has been given up for dead. */
  private mayYetBeLent(partition: number): boolean {
    const { current } = this.ring;
    const isDead = (id: string): boolean => current.stateOf(id) === 'leaving' && !this.replicas.of(id);
    return current.rangeOf(partition).replicas.some((id) => id !== this.member.state.memberId && !isDead(id));
  }

  private async install(run: PartitionRun, pieces: readonly Manifest[]): Promise<void> {
    const { folders, faults } = this;
    const former = folders.stored.filter((stored) => overlaps(stored, run));
    const change = async (): Promise<void> => {
      if (former.length > 0) await this.copier.refuseIfOvertaken(pieces);
      await folders.install(pieces);
      for (const stored of former) faults.forget(stored);
    };
    await this.exchange(this.shardsOver([run]), pieces.map(runOf), { change });
    faults.granted(run);
    this.logger.info(`Copied log partitions ${describeRuns([run])}`);
  }

  private layout(): PartitionRun[] {
    return layoutFor(
      this.cluster.grid,
      runsOf(this.held()),
      this.member.state.shardCount!,
      this.folders.stored,
    );
  }

  private mayReshape(): boolean {
    const { stored } = this.folders;
    if (!this.isOnRing() || this.ring.current.ring?.change || this.lacking().length > 0) return false;
    const layout = this.layout();
    return layout.length !== stored.length || layout.some((run, index) => !isSameRun(run, stored[index]));
  }

  private async reshape(): Promise<void> {
    const { folders, faults } = this;
    const [before, layout] = [folders.stored, this.layout()];
    const former = before.filter((run) => !layout.some((other) => isSameRun(run, other)));
    const fresh = layout.filter((run) => !before.some((other) => isSameRun(run, other)));
    this.isTidy = false;
    await this.exchange(this.shardsOver(former), fresh, {
      change: () => folders.reshape(layout),
      carriesOn: true,
    });
    for (const run of former.filter((gone) => !layout.some((other) => overlaps(gone, other))))
      faults.forget(run);
    this.logger.info(`The shards now hold log partitions ${describeRuns(layout)}`);
  }

  private shardsOver(runs: readonly PartitionRun[]): ShardHandle[] {
    return this.shards.all.filter((shard) => runs.some((run) => overlaps(run, shard.run)));
  }
}
