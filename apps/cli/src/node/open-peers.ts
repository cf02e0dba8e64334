import { NodeDirectory, PeerEvents, Registration, RingRegistry } from '@varve/cluster';
import { SettingsError } from '@varve/config';
import { joinAddress, PeerServer, Switchboard, TLS_PREFIX } from '@varve/peers';
import type { Foundations } from './foundations';
import { explainPortInUse } from './port-in-use';
import { advertisedHost, canHavePeers, rolesOf } from './split';

export interface OpenPeers {
  readonly switchboard: Switchboard;
  readonly nodes: NodeDirectory;
  readonly events: PeerEvents;
  readonly ring: RingRegistry;
  /** Undefined for a node that can have no peers. */
  readonly registration: Registration | undefined;
  /** Resolves once the other nodes know this one, and where it serves HTTP and drivers. */
  announce(httpPort: number, cqlAddress: string | null): Promise<void>;
}

/** Opens the peer port and joins the cluster, unless the node's log or catalog is its own. */
export async function openPeers(foundations: Foundations): Promise<OpenPeers> {
  const { nodeId: id, settings, version, catalog, cluster, member, tls, logger, onStop } = foundations;
  const switchboard = new Switchboard();
  const { host, 'peer.port': port, 'peer.tls': usesTls, 'cluster.secret': secret = '' } = settings;
  if (usesTls && canHavePeers(settings)) refuseUnfitCertificate(foundations);
  const server = canHavePeers(settings)
    ? await PeerServer.listen(switchboard, {
        name: id,
        secret,
        host,
        port,
        tls: usesTls ? tls : undefined,
      }).catch(explainPortInUse(host, port, '--peer-port'))
    : undefined;
  onStop(() => server?.close());

  const addressOf = (ownPort: number): string => joinAddress(advertisedHost(settings), ownPort);
  const self = {
    id,
    roles: rolesOf(settings),
    peerAddress: server ? (usesTls ? TLS_PREFIX : '') + addressOf(server.port) : '',
    httpUrl: '',
    version,
    memberId: member?.state.memberId ?? null,
    cqlAddress: null,
    rack: settings.rack,
  };
  const nodes = new NodeDirectory(self, server && catalog.nodes, {
    secret,
    tlsOptions: (peerHost) => tls.toPeer(peerHost),
  });
  onStop(() => nodes.close());
  const events = new PeerEvents(switchboard, nodes, logger);
  events.on('nodes.changed', () => nodes.survey());

  const ring = new RingRegistry(cluster.grid, catalog, events);
  await ring.refresh();

  const registration =
    server &&
    new Registration(nodes, catalog.nodes, (memberId) => ring.current.stateOf(memberId) !== undefined);
  // A record that is left behind shows as down, and is forgotten in time.
  onStop(async () => {
    await registration?.leave().catch(() => undefined);
    await events.emit('nodes.changed', {});
  });
  await registration?.join();
  const announce = async (httpPort: number, cqlAddress: string | null): Promise<void> => {
    nodes.self = { ...self, cqlAddress, httpUrl: `${tls.scheme}://${addressOf(httpPort)}` };
    if (server && nodes.has('query') && tls.isServing && !tls.isNamed(advertisedHost(settings))) {
      logger.warn(
        `The certificate in tls.cert_file does not name ${advertisedHost(settings)}, so no admin node will pass /cql ` +
          'to this one. Set peer.address to a name that it has.',
      );
    }
    await registration?.keep({ isChanged: true });
    await events.emit('nodes.changed', {});
  };
  return { switchboard, nodes, events, ring, registration, announce };
}

/** No other node could reach this one. */
function refuseUnfitCertificate({ settings, tls }: Foundations): void {
  if (!tls.isServing) throw new SettingsError('peer.tls needs tls.cert_file and tls.key_file.');
  const host = advertisedHost(settings);
  if (!tls.isNamed(host))
    throw new SettingsError(
      `With peer.tls, the certificate in tls.cert_file must name ${host}. Set peer.address to a name that it has.`,
    );
}
