import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { freePort, LOOPBACK } from '../ports';
import { type Account, findPrograms, postgresMissing, serverAccount } from './installation';

const USER = 'varve';
const READY_LINE = 'database system is ready to accept connections';

/**
 * Runs the server until the shell's input names a signal or closes. The system closes that input however this
 * process ends, so not even SIGKILL leaves a server behind.
 */
const SUPERVISOR = `
  exec 4<&0
  "$@" & server=$!
  (read -r signal <&4; kill -\${signal:-INT} $server) >/dev/null 2>&1 & watcher=$!
  wait $server
  kill $watcher 2>/dev/null`;

/** Removes the folder once this process and every run of the server have closed its input. */
const JANITOR = 'read -r line; rm -rf "$0"';

const run = promisify(execFile);

/** A throw-away PostgreSQL on a loopback port, with a random password. Its data goes when it stops. */
export class PostgresServer {
  private databases = 0;
  private readonly address: string;
  private readonly janitor: ChildProcess;
  private readonly removed: Promise<unknown>;
  private current?: { readonly supervisor: ChildProcess; readonly ended: Promise<unknown> };

  private constructor(
    private readonly programs: string,
    private readonly folder: string,
    private readonly account: Account | undefined,
    readonly port: number,
    password: string,
  ) {
    this.address = `postgres://${USER}:${password}@${LOOPBACK}:${port}`;
    this.janitor = spawn('sh', ['-c', JANITOR, folder], {
      stdio: ['pipe', 'ignore', 'ignore'],
      detached: true,
    });
    this.removed = once(this.janitor, 'exit');
  }

  /** Without a port, on a free one. */
  static async start(port?: number): Promise<PostgresServer> {
    const programs = findPrograms();
    if (programs === undefined) throw new Error(postgresMissing());
    const account = serverAccount();
    const password = randomUUID();
    const folder = await initialize(programs, password, account);
    const server = new PostgresServer(programs, folder, account, port ?? (await freePort()), password);
    try {
      await server.launch();
    } catch (error) {
      await server.stop();
      throw error;
    }
    return server;
  }

  /** Returns the URL of a new, empty database. */
  async createDatabase(): Promise<string> {
    const name = `varve_${++this.databases}`;
    await run(join(this.programs, 'createdb'), [`--maintenance-db=${this.address}/postgres`, name]);
    return `${this.address}/${name}`;
  }

  /** Ends it as a crash would, without a checkpoint. The data stays for `restart`. */
  crash(): Promise<void> {
    return this.endRun('QUIT');
  }

  /** Crashes it if it is running, and starts it on the same port and data. */
  async restart(): Promise<void> {
    await this.crash();
    await this.launch();
  }

  async stop(): Promise<void> {
    await this.endRun('INT');
    this.janitor.stdin?.destroy();
    await this.removed;
  }

  private async endRun(signal: 'INT' | 'QUIT'): Promise<void> {
    const input = this.current?.supervisor.stdin;
    if (input?.writable) input.end(`${signal}\n`);
    await this.current?.ended;
  }

  /** Resolves once the server is ready. */
  private launch(): Promise<void> {
    const settings = [
      `listen_addresses=${LOOPBACK}`,
      `port=${this.port}`,
      'unix_socket_directories=',
      'fsync=off',
    ];
    const command = [
      join(this.programs, 'postgres'),
      '-D',
      'data',
      ...settings.map((setting) => `--${setting}`),
    ];
    const supervisor = spawn('sh', ['-c', SUPERVISOR, 'sh', ...command], {
      cwd: this.folder,
      env: { ...process.env, LC_ALL: 'C' },
      stdio: ['pipe', 'ignore', 'pipe', this.janitor.stdin],
      // Ctrl-C must not end the supervisor before it has stopped the server.
      detached: true,
      ...this.account,
    });
    const ended = new Promise((resolve) => supervisor.once('close', resolve));
    this.current = { supervisor, ended };

    return new Promise((resolve, reject) => {
      let log = '';
      supervisor.stderr?.setEncoding('utf8').on('data', (text: string) => {
        if (!log.includes(READY_LINE)) log += text;
        if (log.includes(READY_LINE)) resolve();
      });
      supervisor.once('error', reject);
      void ended.then(() => reject(new Error(`PostgreSQL did not start:\n${log}`)));
    });
  }
}

async function initialize(programs: string, password: string, account: Account | undefined): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'varve-postgres-'));
  try {
    writeFileSync(join(folder, 'password'), password, { mode: 0o600 });
    if (account)
      for (const path of [folder, join(folder, 'password')]) chownSync(path, account.uid, account.gid);
    const login = [`--username=${USER}`, '--pwfile=password', '--auth=scram-sha-256'];
    const options = ['--pgdata=data', '--encoding=UTF8', '--no-locale', '--no-sync', ...login];
    await run(join(programs, 'initdb'), options, { cwd: folder, ...account });
    return folder;
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw error;
  }
}
