import { setTimeout as sleep } from 'node:timers/promises';
import { LOOPBACK } from '../../infra/ports';
import { eventually } from '../support/eventually';
import type { Program } from '../support/program';
import type { ClusterNode, TestCluster } from '../support/test-cluster';
import { type Cut, type Flow, Gateway } from './gateway';
import type { Fault, Round } from './plan';

/** For anything that must happen once the faults are over. */
export const RECOVERY_MILLIS = 300_000;

const SETTINGS = {
  // Each checkpoint makes files for every table. This still has several fall within a short run.
  'storage.checkpoint_interval': '8s',
  // Otherwise a node that is slow to start would copy its shards anew, which hides what it did with its own.
  'cluster.max_absence': '1h',
};
const NEEDS_CATALOG = /catalog|PostgreSQL/i;
const HAS_LEFT = /decommissioned|has left/i;

/** Does to a cluster what a plan says, and restarts what it kills. */
export class Nemesis {
  /** What it has done, and when. */
  readonly journal: string[] = [];
  /** Also those that are gone. */
  readonly nodes: Set<ClusterNode>;
  /** The streams that cuts have met. */
  cutCount = 0;
  readonly gateway = new Gateway((address) => this.nameOf(address));
  /** The runs that have not been killed on purpose. */
  private readonly living = new Map<ClusterNode, Program>();
  /** Rejects when a node ends by itself. */
  private readonly mishap: Promise<never>;
  private fail!: (error: Error) => void;
  private round?: Round;
  private leaving?: ClusterNode;
  private hasStopped = false;
  private faultsEnded: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly cluster: TestCluster,
    private readonly onNote: (line: string) => void,
  ) {
    this.nodes = new Set(cluster.nodes);
    this.mishap = new Promise((_, reject) => (this.fail = reject));
    this.mishap.catch(() => undefined);
    for (const node of cluster.nodes) this.watch(node);
  }

  /** Fails at once if a node ends by itself, or has. */
  unlessMishap<T>(work: Promise<T>): Promise<T> {
    return Promise.race([this.mishap, work]);
  }

  /** Resolves once every member serves again. */
  async play(round: Round) {
    if (this.hasStopped) throw new Error('The nemesis has stopped');
    this.round = round;
    const finishChange = round.change && (await this.beginChange(round.change));
    const nodes = [...this.cluster.nodes];
    await (this.faultsEnded = Promise.all(round.faults.map((fault) => this.strike(fault, nodes))));
    await finishChange?.();
    await this.cluster.serving(RECOVERY_MILLIS);
    this.note('all serve');
  }

  /** Resolves once the change has reached the ring, so that faults fall within it. The result awaits its end. */
  private async beginChange({ kind, node: place }: NonNullable<Round['change']>) {
    const { nodes } = this.cluster;
    const witness = nodes[(place + 1) % nodes.length];
    const membersNow = async () =>
      (await this.cluster.members(witness)).map(({ id, state }) => `${id} ${state}`);
    const before = await membersNow();
    const old = nodes[place];
    const operation = kind === 'remove' && (await old.ok('POST', '/operations', { type: 'decommission' }));
    if (kind === 'remove') this.leaving = old;
    if (kind === 'replace') await this.discard(old);
    if (kind !== 'remove') {
      nodes.splice(place, 0, this.cluster.newNode(kind === 'replace' ? { host: old.host } : {}));
      this.launch(nodes[place]);
    }
    this.note(`${kind} ${nodes[place].host}`);
    await eventually(async () => expect(await membersNow()).not.toEqual(before), RECOVERY_MILLIS);
    this.note('the ring has changed');
    if (!operation) return undefined;
    return async () => {
      await eventually(async () => {
        const { state, errors } = await witness.ok('GET', `/operations/${operation.id}`);
        if (state === 'FAILED') this.fail(new Error(`The decommission failed: ${JSON.stringify(errors)}`));
        expect(await membersNow()).toHaveLength(before.length - 1);
      }, RECOVERY_MILLIS);
      await this.discard(old);
    };
  }

  private async strike(fault: Fault, nodes: readonly ClusterNode[]) {
    await sleep(fault.delayMillis);
    const node = nodes[fault.node];
    const last = () => sleep(fault.lastsMillis);
    const note = (what: string) => this.note(`${what}, for ${fault.lastsMillis} ms`);
    switch (fault.kind) {
      case 'kill':
      case 'kill all': {
        const victims = fault.kind === 'kill' ? [node] : nodes;
        note(`kill ${victims.map(({ host }) => host).join(', ')}`);
        await Promise.all(victims.map((victim) => this.kill(victim)));
        await last();
        return victims.forEach((victim) => this.launch(victim));
      }
      case 'freeze':
        note(`freeze ${node.host}`);
        node.freeze();
        return last().then(() => node.thaw());
      case 'restart broker':
        note('kill the broker');
        return this.cluster.restartBroker(last);
      case 'restart catalog':
        note('crash the catalog');
        return this.cluster.restartCatalog(last);
      default: {
        const peers = nodes.filter((_, place) => place !== fault.node && place === (fault.peer ?? place));
        const others =
          fault.kind === 'cut peers' ? peers.map(({ host }) => host) : [fault.kind.slice('cut '.length)];
        note(`cut ${node.host} from ${others.join(', ')}: ${fault.way}, ${fault.held}`);
        const cut = cutOf(node.host, others, fault);
        this.gateway.cut(cut);
        await last();
        this.cutCount += this.gateway.heal(cut, fault.held === 'lost' ? 'lost' : 'arrives');
      }
    }
  }

  private launch(node: ClusterNode) {
    if (this.hasStopped) return;
    this.nodes.add(node);
    node.launch({ settings: SETTINGS, env: this.gateway.variablesFor(node.host) });
    this.watch(node);
  }

  private watch(node: ClusterNode) {
    const { program } = node;
    this.living.set(node, program);
    void program.ended.then(async ({ exit, stdout, stderr }) => {
      if (this.living.get(node) !== program) return;
      const lastWords = stderr.trimEnd().split('\n').at(-1)!;
      this.note(`${node.host} ended with ${exit}: ${lastWords}`);
      const wasStarting = exit === 1 && !stdout.includes('Varve is ready');
      if (wasStarting && node === this.leaving && HAS_LEFT.test(lastWords)) return;
      const lacksCatalog = this.round?.faults.some(({ kind }) => kind.endsWith('catalog'));
      if (!wasStarting || !lacksCatalog || !NEEDS_CATALOG.test(lastWords))
        return this.fail(new Error(`${node.host} ended by itself with ${exit}: ${lastWords}`));
      // A start needs the catalog, and a service manager would try again.
      await this.faultsEnded;
      if (this.living.get(node) === program) this.launch(node);
    });
  }

  private async kill(node: ClusterNode) {
    this.living.delete(node);
    await node.program.signal('SIGKILL');
  }

  private async discard(node: ClusterNode) {
    this.living.delete(node);
    await this.cluster.discard(node);
  }

  /** Nodes that end from now on are not its business. */
  stop() {
    this.hasStopped = true;
    this.living.clear();
    this.gateway.stop();
  }

  private nameOf(address: string): string | undefined {
    if (address === this.cluster.broker.address) return 'kafka';
    if (address === `${LOOPBACK}:${this.cluster.postgres.port}`) return 'catalog';
    return [...this.nodes].find(({ peerAddress }) => peerAddress === address)?.host;
  }

  note(event: string) {
    this.journal.push(`${new Date().toISOString().slice(11, 23)} ${event}`);
    this.onNote(this.journal.at(-1)!);
  }
}

function cutOf(host: string, others: readonly string[], { way, held }: Fault): Cut {
  const covers = ({ from, to, caller }: Flow) => {
    const [isOutward, isInward] = [
      from === host && others.includes(to),
      to === host && others.includes(from),
    ];
    if (way === 'outwards') return isOutward;
    if (way === 'inwards') return isInward;
    return (isOutward || isInward) && (way === 'both ways' || caller === host);
  };
  return { covers, refuses: held === 'refused' };
}
