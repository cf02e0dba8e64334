import type { AddressInfo } from 'node:net';
import type { INestMicroservice, Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { Logins } from '@varve/cluster';
import { AccessGuard, createHttpServer } from '@varve/http';
import { BatchTransport } from '@varve/log/nest';
import { joinAddress } from '@varve/peers';
import { PeerTransport } from '@varve/peers/nest';
import { NodeTls } from '@varve/tls';
import { AdminModule, CqlForwardingModule, MonitoringModule } from '../../../admin/src';
import { IngestModule, IngestService } from '../../../ingest/src';
import { NativeAddress, NativeServer, QueryModule } from '../../../query/src';
import { MemberFile, StorageModule, StorageService } from '../../../storage/src';
import { declareSources } from './declared-sources';
import type { Foundations } from './foundations';
import { JointTransport } from './joint-transport';
import { nestLogger, rootModule, type Shared } from './nest-modules';
import { openCluster } from './open-cluster';
import { type OpenPeers, openPeers } from './open-peers';
import { explainPortInUse } from './port-in-use';
import { localHost } from './split';

/** How long a stop waits for requests to end, such as an upload, before it cuts them off. */
const DRAIN_MILLIS = 2000;

export interface Addresses {
  readonly url: string;
  /** Undefined without the query role. */
  readonly cqlAddress: string | undefined;
}

/**
 * Resolves with the node's addresses once its own services run. It waits for the log, and for other
 * nodes only if it must copy from them, so that nodes can be started in any order. Health and metrics are served before that.
 */
export async function startServices(foundations: Foundations): Promise<Addresses> {
  const { settings, member, lifetime, onStop } = foundations;
  const peers = await openPeers(foundations);
  const { nodes } = peers;
  const { schemas, sources, mutationLog, shared } = await openCluster(foundations, peers);

  const storageApp =
    member &&
    (await startMicroservice(StorageModule, new Map(shared).set(MemberFile, member), peers, foundations));
  const ownStorage = storageApp?.get(StorageService);
  onStop(() => ownStorage?.stop());
  const sharedByRest = new Map(shared).set(NodeTls, foundations.tls);
  const ingestApp = nodes.has('ingest')
    ? await startMicroservice(IngestModule, sharedByRest, peers, foundations)
    : undefined;
  const http = await createHttpApp(sharedByRest, peers, foundations);

  await ownStorage?.start();
  const { host, 'http.port': wantedPort } = settings;
  await http.listen(wantedPort, host).catch(explainPortInUse(host, wantedPort, '--http-port'));
  const { port } = http.getHttpServer().address() as AddressInfo;
  const cqlPort = nodes.has('query') ? await serveDrivers(http.get(NativeServer), foundations) : undefined;
  nodes.cqlPort = cqlPort;
  await peers.announce(
    port,
    cqlPort === undefined ? null : joinAddress(http.get(NativeAddress).host, cqlPort),
  );

  await schemas.finishIntents();
  await (ownStorage?.join() ?? mutationLog.connected());
  if (!ownStorage) void lifetime.watch(mutationLog.probe());
  await declareSources(settings, sources);
  ingestApp?.get(IngestService).start();
  return {
    url: `${foundations.tls.scheme}://${joinAddress(shownHost(foundations), port)}`,
    cqlAddress: cqlPort === undefined ? undefined : joinAddress(shownHost(foundations), cqlPort),
  };
}

/** A certificate for one machine often has the name of loopback, and not its address. */
function shownHost({ settings, tls }: Foundations): string {
  const host = localHost(settings);
  return host === '127.0.0.1' && !tls.isNamed(host) && tls.isNamed('localhost') ? 'localhost' : host;
}

function serveDrivers(server: NativeServer, { settings, tls, onStop }: Foundations): Promise<number> {
  onStop(() => server.close());
  return server.listen(tls).catch(explainPortInUse(settings.host, settings['cql.port'], '--cql-port'));
}

async function startMicroservice(
  service: Type,
  shared: Shared,
  { switchboard }: OpenPeers,
  { log, logger, onStop }: Foundations,
): Promise<INestMicroservice> {
  const batches = new BatchTransport(log);
  const module = rootModule([service], new Map(shared).set(BatchTransport, batches));
  const app = await NestFactory.createMicroservice(module, {
    strategy: new JointTransport([batches, new PeerTransport(switchboard)]),
    logger: nestLogger(logger),
    abortOnError: false,
  });
  onStop(() => app.close());
  await app.listen();
  return app;
}

async function createHttpApp(
  shared: Shared,
  { nodes, switchboard }: OpenPeers,
  { settings, tls, logger, onStop }: Foundations,
): Promise<NestFastifyApplication> {
  const services: Type[] = [MonitoringModule];
  if (nodes.has('query')) services.push(QueryModule);
  else if (nodes.has('admin')) services.push(CqlForwardingModule);
  if (nodes.has('admin')) services.push(AdminModule);
  const exposure = { host: settings.host, allowedHosts: settings['http.allowed_hosts'] };
  const http = await createHttpServer(
    rootModule(services, shared),
    logger,
    nestLogger(logger),
    exposure,
    tls,
  );
  http.useGlobalGuards(
    new AccessGuard(shared.get(Logins) as Logins, settings['auth.public_metrics'] ? ['/metrics'] : []),
  );
  onStop(() => drain(http));
  await http.connectMicroservice({ strategy: new PeerTransport(switchboard) }).listen();
  return http;
}

async function drain(http: NestFastifyApplication): Promise<void> {
  const server = http.getHttpServer();
  const sweep = setInterval(() => server.closeIdleConnections(), 20);
  const cutOff = setTimeout(() => server.closeAllConnections(), DRAIN_MILLIS);
  await http.close();
  clearInterval(sweep);
  clearTimeout(cutOff);
}
