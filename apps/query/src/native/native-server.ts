import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { Inject, Injectable } from '@nestjs/common';
import { LOGGER, METRICS, SETTINGS, UnavailableError } from '@varve/cluster';
import type { Settings } from '@varve/config';
import type { Logger, Metrics } from '@varve/telemetry';
import { type NodeTls, TlsGate } from '@varve/tls';
import { Topology } from '../system/topology';
import { Connection, type ConnectionOptions } from './connection';
import { hostEventsBetween } from './host-events';
import { MemoryBudget } from './memory-budget';
import { advertisedHost, NativeAddress } from './native-address';
import { NativeCounts, observeNative } from './native-metrics';
import { plaintextRefusal } from './plaintext-refusal';
import { PreparedRegistry } from './prepared-registry';
import { SchemaWatch } from './schema-watch';
import { Session } from './session';
import { StatementRunner } from './statement-runner';

const MAX_CHECK_INTERVAL_MILLIS = 1000;
const KEEP_ALIVE_MILLIS = 60_000;
/** At a stop, requests have this long to finish, and clients as long again to take the replies. */
const DRAIN_MILLIS = 500;

/** Serves the CQL native protocol. */
@Injectable()
export class NativeServer {
  private readonly server = createServer(
    { allowHalfOpen: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MILLIS },
    (socket) => this.accept(socket),
  );
  private readonly connections = new Set<Connection>();
  private readonly countsByAddress = new Map<string, number>();
  /** Those in their handshake too. */
  private socketCount = 0;
  private gate: TlsGate | undefined = undefined;
  private readonly options: ConnectionOptions;
  private readonly stoppers: (() => void)[] = [];

  constructor(
    runner: StatementRunner,
    private readonly registry: PreparedRegistry,
    private readonly schemas: SchemaWatch,
    private readonly topology: Topology,
    private readonly address: NativeAddress,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(METRICS) private readonly metrics: Metrics,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {
    const counts = new NativeCounts();
    this.options = {
      budget: new MemoryBudget(settings['cql.buffer_size']),
      counts,
      maxFrameBytes: settings['cql.max_frame_size'],
      stallMillis: settings['cql.stall_timeout'],
      newSession: (link) => new Session(runner, counts, link),
    };
  }

  /** Resolves with the port. */
  async listen(tls: NodeTls): Promise<number> {
    const { server, settings, options, connections } = this;
    if (tls.isServing) {
      this.gate = new TlsGate(tls, {
        handshakeMillis: options.stallMillis,
        refusalOf: plaintextRefusal,
        onSecure: (socket) => this.serve(socket),
        onStall: () => options.counts.cuts.no_startup++,
      });
    }
    this.stoppers.push(
      await this.schemas.follow((event) =>
        connections.forEach((each) => each.announce({ kind: 'event', event })),
      ),
    );
    await once(server.listen(settings['cql.port'], settings.host), 'listening');
    server.on('error', (error) =>
      this.logger.warn(`A CQL connection could not be accepted: ${error.message}`),
    );
    const { address, port } = server.address() as AddressInfo;
    Object.assign(this.address, { host: await advertisedHost(address, settings['peer.address']), port });

    const intervalMillis = Math.min(options.stallMillis / 4, MAX_CHECK_INTERVAL_MILLIS);
    const checking = setInterval(
      () => connections.forEach((each) => each.check(intervalMillis)),
      intervalMillis,
    );
    this.stoppers.push(
      () => clearInterval(checking),
      this.followHosts(),
      ...observeNative(this.metrics, options.counts, {
        connections: () => connections.size,
        preparedStatements: () => this.registry.size,
        bufferedBytes: () => options.budget.usedBytes,
      }),
    );
    return port;
  }

  /** Every request that has started is answered, if its client reads. */
  async close(): Promise<void> {
    const { connections } = this;
    for (const stop of this.stoppers.splice(0)) stop();
    const closed = new Promise((resolve) => this.server.close(resolve));
    this.gate?.close();
    connections.forEach((each) => each.drain());
    const reason = new UnavailableError('Varve is shutting down');
    const timers = [
      setTimeout(() => connections.forEach((each) => each.abort(reason)), DRAIN_MILLIS),
      setTimeout(() => connections.forEach((each) => each.close()), 2 * DRAIN_MILLIS),
    ];
    await closed;
    timers.forEach(clearTimeout);
  }

  /** Returns the function that ends it. */
  private followHosts(): () => void {
    const { topology, connections } = this;
    let known = topology.hosts().slice(1);
    return topology.listen(() => {
      const peers = topology.hosts().slice(1);
      for (const event of hostEventsBetween(known, peers))
        connections.forEach((each) => each.announce({ kind: 'host-event', event }));
      known = peers;
    });
  }

  private accept(socket: Socket): void {
    const { countsByAddress, settings } = this;
    const client = socket.remoteAddress ?? '';
    const fromClient = countsByAddress.get(client) ?? 0;
    if (
      this.socketCount >= settings['cql.max_connections'] ||
      fromClient >= (settings['cql.max_connections_per_address'] ?? Infinity)
    ) {
      this.options.counts.cuts.too_many++;
      socket.destroy();
      return;
    }
    this.socketCount++;
    countsByAddress.set(client, fromClient + 1);
    socket.on('close', () => {
      this.socketCount--;
      const left = countsByAddress.get(client)! - 1;
      if (left > 0) countsByAddress.set(client, left);
      else countsByAddress.delete(client);
    });
    if (this.gate) this.gate.admit(socket);
    else this.serve(socket);
  }

  private serve(socket: Socket): void {
    const connection = new Connection(socket, this.options);
    this.connections.add(connection);
    socket.on('close', () => this.connections.delete(connection));
  }
}
