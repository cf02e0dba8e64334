import {
  type Compression,
  type EventResponse,
  eventTypeOf,
  type FrameReader,
  ProtocolError,
  readRequest,
  type Request,
  REQUEST_NAMES,
  type Response,
} from '@varve/protocol';
import type { Login } from './login';
import type { NativeCounts } from './native-metrics';
import type { Client, StatementRunner } from './statement-runner';

const READY: Response = { kind: 'ready' };
const AUTHENTICATE: Response = { kind: 'authenticate' };
const SUPPORTED: Response = { kind: 'supported' };

export interface Link {
  /** Aborts when the connection ends. */
  readonly signal: AbortSignal;
  readonly address: string;
}

/** What one connection has agreed on, and so which messages it may send. */
export class Session {
  compression: Compression | undefined = undefined;
  readonly login: Login;
  private isStarted = false;
  private readonly eventTypes = new Set<string>();
  /** Present once statements may run. */
  private client: Client | undefined = undefined;

  constructor(
    private readonly runner: StatementRunner,
    private readonly counts: NativeCounts,
    private readonly link: Link,
  ) {
    this.login = runner.newLogin(link.address);
  }

  get isReady(): boolean {
    return this.client !== undefined;
  }

  wants(event: EventResponse): boolean {
    try {
      return this.eventTypes.has(eventTypeOf(event)) && this.loggedIn() !== undefined;
    } catch {
      return false;
    }
  }

  /** For the reader's latest frame, of which it keeps nothing. It neither throws nor rejects. */
  answer(frame: FrameReader, maxBodyBytes: number): Response | Promise<Response> {
    const { opcode } = frame;
    this.counts.requests[opcode]++;
    try {
      const request = readRequest(opcode, frame.openBody(this.compression, maxBodyBytes));
      if (request.kind === 'options') return SUPPORTED;
      const client = this.loggedIn();
      if (client) return this.serve(request, opcode, client);
      return this.isStarted ? this.logIn(request, opcode) : this.open(request, opcode);
    } catch (error) {
      return this.refuse(error as Error);
    }
  }

  refuse(error: Error): Response {
    return this.runner.refuse(error);
  }

  /** Throws if the role has since been dropped, or may no longer log in. */
  private loggedIn(): Client | undefined {
    void this.client?.caller.principal;
    return this.client;
  }

  private open(request: Request, opcode: number): Response {
    if (request.kind !== 'startup') throw unexpected(opcode, 'expecting STARTUP or OPTIONS');
    this.compression = request.compression;
    this.isStarted = true;
    this.admit();
    return this.isReady ? READY : AUTHENTICATE;
  }

  private logIn(request: Request, opcode: number): Promise<Response> {
    if (request.kind !== 'auth-response') throw unexpected(opcode, 'expecting AUTH_RESPONSE');
    return this.login
      .attempt(request.token)
      .catch((error: Error) => this.refuse(error))
      .finally(() => this.admit());
  }

  private admit(): void {
    const { caller } = this.login;
    if (caller) this.client ??= { caller, keyspace: undefined, signal: this.link.signal };
  }

  private serve(
    request: Exclude<Request, { kind: 'options' }>,
    opcode: number,
    client: Client,
  ): Response | Promise<Response> {
    switch (request.kind) {
      case 'execute':
        return this.runner.execute(request.id, request.parameters, client);
      case 'query':
        return this.runner.query(request.query, request.parameters, client);
      case 'batch':
        return this.runner.batch(request, client);
      case 'prepare':
        return this.runner.prepare(request.query, client);
      case 'register':
        for (const type of request.events) this.eventTypes.add(type);
        return READY;
      case 'startup':
        throw unexpected(opcode, 'the connection is already initialized');
      case 'auth-response':
        throw unexpected(opcode, 'no login was asked for');
    }
  }
}

function unexpected(opcode: number, reason: string): ProtocolError {
  return new ProtocolError(`Unexpected message ${REQUEST_NAMES.get(opcode)}, ${reason}`);
}
