import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { LOOPBACK } from '../../infra/ports';

/** One direction of a connection. A node goes by its host, and a server by its name. */
export interface Flow {
  readonly from: string;
  readonly to: string;
  /** Which of the two opened the connection. */
  readonly caller: string;
}

export interface Cut {
  covers(flow: Flow): boolean;
  /** Whether connections are reset. If not, their bytes are held back, as when packets are lost. */
  readonly refuses: boolean;
}

interface Stream extends Flow {
  readonly source: Socket;
  readonly sink: Socket;
  isHeld: boolean;
}

/** A TCP proxy that carries every connection that the nodes open, and can cut any of them. */
export class Gateway {
  private readonly server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) =>
    this.accept(socket),
  );
  private readonly streams = new Set<Stream>();
  /** With the number of streams that each has met. */
  private readonly cuts = new Map<Cut, number>();

  /** `nameOf` knows the `host:port` of the cluster's own nodes and servers. Nothing else can be reached. */
  constructor(private readonly nameOf: (address: string) => string | undefined) {}

  async start() {
    await once(this.server.listen(0, LOOPBACK), 'listening');
  }

  /** The environment that sends a node's connections here. */
  variablesFor(host: string): Record<string, string> {
    return {
      NODE_OPTIONS: `--require ${JSON.stringify(join(__dirname, 'through-gateway.js'))}`,
      GATEWAY_PORT: String((this.server.address() as AddressInfo).port),
      GATEWAY_CALLER: host,
    };
  }

  cut(cut: Cut) {
    this.cuts.set(cut, 0);
    for (const stream of [...this.streams].filter((each) => cut.covers(each))) this.impose(cut, stream);
  }

  /** What was held back arrives late, or is lost with its connection. Returns the number of streams that the cut met. */
  heal(cut: Cut, held: 'arrives' | 'lost'): number {
    const met = this.cuts.get(cut)!;
    this.cuts.delete(cut);
    for (const stream of [...this.streams].filter((each) => each.isHeld && cut.covers(each))) {
      if (held === 'lost') reset(stream);
      else if (![...this.cuts.keys()].some((other) => other.covers(stream))) {
        stream.isHeld = false;
        stream.source.pipe(stream.sink);
      }
    }
    return met;
  }

  stop() {
    this.server.close();
    for (const stream of this.streams) reset(stream);
  }

  private accept(socket: Socket) {
    socket.on('error', () => socket.destroy());
    socket.once('data', (first) => {
      const lineEnd = first.indexOf('\n');
      const [caller, address] = first.toString('latin1', 0, lineEnd).split(' ');
      const callee = this.nameOf(address);
      if (callee === undefined) return void socket.destroy();
      socket.pause().unshift(first.subarray(lineEnd + 1));
      const [host, port] = address.split(':');
      const onward = connect({ host, port: Number(port), allowHalfOpen: true, noDelay: true });
      this.carry({ caller, from: caller, to: callee, source: socket, sink: onward, isHeld: false });
      this.carry({ caller, from: callee, to: caller, source: onward, sink: socket, isHeld: false });
    });
  }

  private carry(stream: Stream) {
    this.streams.add(stream);
    stream.source.on('error', () => reset(stream)).pipe(stream.sink);
    stream.sink.once('close', () => this.streams.delete(stream));
    for (const cut of this.cuts.keys()) if (cut.covers(stream)) this.impose(cut, stream);
  }

  private impose(cut: Cut, stream: Stream) {
    this.cuts.set(cut, this.cuts.get(cut)! + 1);
    if (cut.refuses) return reset(stream);
    stream.isHeld = true;
    stream.source.unpipe(stream.sink).pause();
  }
}

function reset({ source, sink }: Stream) {
  source.destroy();
  sink.destroy();
}
