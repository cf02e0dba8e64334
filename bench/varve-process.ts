import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { type IncomingMessage, request } from 'node:http';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { LOOPBACK } from '../infra/ports';

const CLI_FILE = join(__dirname, '../apps/cli/src/main.js');
const OPERATION_POLL_MILLIS = 100;
const READY_POLL_MILLIS = 20;
const START_MILLIS = 60_000;
const STOP_MILLIS = 60_000;
const KEPT_OUTPUT_CHARACTERS = 4_000;

export interface VarveOptions {
  readonly httpPort: number;
  /** Default: 127.0.0.1. */
  readonly host?: string;
  /** More flags for `varve start`. */
  readonly flags: readonly string[];
  readonly profileFolder?: string;
  /** `name:password`, for a node with logins on. */
  readonly auth?: string;
}

/** The built `varve start`, driven over HTTP as a user would. */
export class VarveProcess {
  private readonly child: ChildProcess;
  private readonly spawnedMillis = performance.now();
  /** Resolves with the exit code, or the signal's name. */
  private readonly exited: Promise<number | string>;
  private running = true;
  private lastOutput = '';

  constructor(private readonly options: VarveOptions) {
    if (!existsSync(CLI_FILE)) throw new Error(`${CLI_FILE} is missing. Run npm run build`);
    const { httpPort, host = LOOPBACK, flags, profileFolder } = options;
    const profiling = profileFolder ? ['--cpu-prof', `--cpu-prof-dir=${resolve(profileFolder)}`] : [];
    // A variable left in the shell would change a setting without showing in the report.
    const env = Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !name.startsWith('VARVE_')),
    );
    // A later flag wins, so a benchmark may name its CQL port.
    const ports = ['--host', host, '--http-port', String(httpPort), '--cql-port', '0'];
    const command = [...profiling, CLI_FILE, 'start', ...ports, ...flags];
    this.child = spawn(process.execPath, command, { env, stdio: ['ignore', 'ignore', 'pipe'] });
    this.child.stderr?.setEncoding('utf8').on('data', (chunk: string) => {
      this.lastOutput = (this.lastOutput + chunk).slice(-KEPT_OUTPUT_CHARACTERS);
    });
    this.exited = new Promise<number | string>((settle) => {
      this.child.once('error', (error) => settle(error.message));
      this.child.once('close', (code, signal) => settle(code ?? String(signal)));
    }).finally(() => (this.running = false));
  }

  get pid(): number {
    return this.child.pid ?? NaN;
  }

  get isRunning(): boolean {
    return this.running;
  }

  /** Resolves with the seconds since it was spawned. */
  async ready(): Promise<number> {
    while ((await this.send('GET', '/health/ready').catch(() => undefined))?.status !== 200) {
      if (!this.running) throw this.failure(`Varve ended while starting (${await this.exited})`);
      if (performance.now() - this.spawnedMillis > START_MILLIS) {
        throw this.failure(`Varve was not ready after ${START_MILLIS / 1000} s`);
      }
      await sleep(READY_POLL_MILLIS);
    }
    return (performance.now() - this.spawnedMillis) / 1000;
  }

  async call<Reply>(method: string, path: string, body?: object): Promise<Reply> {
    return JSON.parse(await this.text(path, method, body)) as Reply;
  }

  async text(path: string, method = 'GET', body?: object): Promise<string> {
    const reply = await this.send(method, path, body).catch(async (error: Error) => {
      // If it has crashed, its last words say why.
      await Promise.race([this.exited, sleep(500)]);
      throw this.failure(`${method} ${path} got no answer: ${error.message}`);
    });
    if (reply.status >= 300) throw this.failure(`${method} ${path} got ${reply.status}: ${reply.body}`);
    return reply.body;
  }

  flush(): Promise<void> {
    return this.operate({ type: 'flush' });
  }

  async operate(
    fields: { type: string; [field: string]: unknown },
    pollMillis = OPERATION_POLL_MILLIS,
  ): Promise<void> {
    type Operation = { id: string; state: string; errors: unknown };
    let operation = await this.call<Operation>('POST', '/operations', fields);
    while (operation.state === 'PENDING' || operation.state === 'RUNNING') {
      await sleep(pollMillis);
      operation = await this.call<Operation>('GET', `/operations/${operation.id}`);
    }
    if (operation.state !== 'COMPLETED')
      throw new Error(`The ${fields.type} ended as ${operation.state}: ${JSON.stringify(operation.errors)}`);
  }

  /** Also one that is frozen. */
  async kill(): Promise<void> {
    this.child.kill('SIGKILL');
    await this.exited;
  }

  setFrozen(isFrozen: boolean): void {
    this.child.kill(isFrozen ? 'SIGSTOP' : 'SIGCONT');
  }

  /** Profiles are written as threads end, so it is given time to stop by itself. */
  async stop(): Promise<void> {
    this.child.kill('SIGTERM');
    const timer = setTimeout(() => this.child.kill('SIGKILL'), STOP_MILLIS);
    await this.exited;
    clearTimeout(timer);
  }

  /** Not `fetch`, which gives up on a reply after five minutes: a sync lasts as long as its backlog. */
  private async send(method: string, path: string, body?: object): Promise<{ status: number; body: string }> {
    const headers = body ? { 'content-type': 'application/json' } : {};
    const { httpPort: port, host = LOOPBACK, auth } = this.options;
    const outgoing = request({ host, port, method, path, headers, auth });
    outgoing.end(body && JSON.stringify(body));
    const [incoming] = (await once(outgoing, 'response')) as [IncomingMessage];
    return { status: incoming.statusCode ?? NaN, body: await text(incoming) };
  }

  private failure(summary: string): Error {
    const output = this.lastOutput.trim();
    return new Error(output ? `${summary}\nVarve's last output:\n${output}` : summary);
  }
}
