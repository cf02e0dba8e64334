import type { Switchboard } from '@varve/peers';
import type { Logger } from '@varve/telemetry';
import { TimedOutError } from '../errors';
import { ClusterEvents, type EventName, type EventPayloads } from '../events';
import { NEVER, withDeadline } from '../waiting';
import type { NodeDirectory } from './node-directory';

const PATIENCE_MILLIS = 3000;
/** Two admin nodes would both store them. */
const FOR_ONE_TAKER: ReadonlySet<EventName> = new Set(['guardrails.violated']);

/** Sends events to this node's handlers and to the other nodes. One that is down or slow goes without. */
export class PeerEvents extends ClusterEvents {
  constructor(
    private readonly switchboard: Switchboard,
    private readonly nodes: NodeDirectory,
    private readonly logger: Pick<Logger, 'debug'>,
  ) {
    super();
  }

  /** For what is no Nest controller. */
  on<Name extends EventName>(
    name: Name,
    handle: (payload: EventPayloads[Name]) => Promise<void> | void,
  ): void {
    this.switchboard.listen(name, async (payload) => handle(payload as EventPayloads[Name]));
  }

  async emit<Name extends EventName>(name: Name, payload: EventPayloads[Name]): Promise<boolean> {
    const missed = (error: Error): false => {
      this.logger.debug(`A node missed the event ${name}: ${error.message}`);
      return false;
    };
    // A node lists itself before it reads the catalog, so it either has read the change or is found here.
    if (name === 'catalog.changed') await this.nodes.refresh().catch(missed);

    const tooSlow = (): Error => new TimedOutError('It is slow to answer');
    const deliveries = [
      () => this.switchboard.emit(name, payload, NEVER),
      ...this.nodes.peers
        .filter(({ link }) => link.trouble === undefined)
        .map(
          ({ link }) =>
            () =>
              withDeadline(PATIENCE_MILLIS, tooSlow, (signal) => link.emit(name, payload, signal)),
        ),
    ];
    if (!FOR_ONE_TAKER.has(name))
      return (await Promise.all(deliveries.map((deliver) => deliver().catch(missed)))).includes(true);
    for (const deliver of deliveries) if (await deliver().catch(missed)) return true;
    return false;
  }
}
