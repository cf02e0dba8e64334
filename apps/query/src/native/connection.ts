import { setMaxListeners } from 'node:events';
import type { Socket } from 'node:net';
import { InvalidRequestError, UnavailableError } from '@varve/cluster';
import {
  EVENT_STREAM,
  type EventResponse,
  Found,
  FrameReader,
  type Response,
  versionRefusal,
  writeFrame,
} from '@varve/protocol';
import { Admission } from './admission';
import { MAX_OPENING_FRAME_BYTES, STALL_UNDER_PRESSURE_MILLIS } from './limits';
import type { BudgetUser, MemoryBudget } from './memory-budget';
import type { CutReason, NativeCounts } from './native-metrics';
import { Outbox } from './outbox';
import type { Link, Session } from './session';
import { StallWatch } from './stall-watch';

const OVERLOADED: Response = {
  kind: 'error',
  failure: { code: 'overloaded', message: 'The node has too many unsent replies to take this page of rows' },
};

export interface ConnectionOptions {
  readonly budget: MemoryBudget;
  readonly counts: NativeCounts;
  readonly maxFrameBytes: number;
  readonly stallMillis: number;
  newSession(link: Link): Pick<Session, keyof Session>;
}

/**
 * Moves one client's frames to its session, and the replies back. Requests start in the order of their arrival.
 * Whatever cannot start yet stays in the socket, so TCP slows the client down.
 */
export class Connection implements BudgetUser {
  private readonly ending = new AbortController();
  private readonly frames = new FrameReader();
  private readonly session: Pick<Session, keyof Session>;
  private readonly outbox: Outbox;
  private readonly admission: Admission;
  private readonly stalls = { startup: new StallWatch(), frame: new StallWatch(), replies: new StallWatch() };
  private frameCount = 0;
  private isPaused = false;
  private isTurnDue = false;
  private hasClientEnded = false;
  /** No further request starts, and the connection ends once those that run are answered. */
  private isDraining = false;

  constructor(
    private readonly socket: Socket,
    private readonly options: ConnectionOptions,
  ) {
    setMaxListeners(0, this.ending.signal);
    this.session = options.newSession({ signal: this.ending.signal, address: socket.remoteAddress ?? '' });
    this.admission = new Admission(options.budget, this);
    this.outbox = new Outbox(socket, () => this.written());
    socket.on('data', (chunk: Buffer) => {
      if (this.isDraining) return;
      this.frames.push(chunk);
      this.startRequests();
    });
    socket.on('end', () => {
      this.hasClientEnded = true;
      this.wake();
    });
    // A reset is the client's affair, and 'close' follows.
    socket.on('error', () => undefined);
    socket.on('close', () => {
      this.abort(new UnavailableError('The client has gone'));
      options.budget.leave(this);
      this.charge();
    });
  }

  /** What is due by the end of this turn of the event loop is done together, in one write. */
  wake(): void {
    if (this.isTurnDue) return;
    this.isTurnDue = true;
    setImmediate(this.takeTurn);
  }

  announce(event: EventResponse): void {
    if (this.session.wants(event) && !this.isDraining) this.send(EVENT_STREAM, event);
  }

  drain(): void {
    this.isDraining = true;
    // Input is dropped from now on, since closing a socket with bytes unread could destroy the last replies.
    this.setPaused(false);
    this.wake();
  }

  /** Ends the requests that are running, which are then answered with the reason. */
  abort(reason: Error): void {
    this.ending.abort(reason);
  }

  close(): void {
    this.socket.destroy();
  }

  /** Called at intervals. Closes the connection if the client has kept it waiting for too long. */
  check(intervalMillis: number): void {
    const { stalls, outbox, frames, options } = this;
    const { stallMillis, budget } = options;
    const owesBytes = this.socket.writableEnded || (frames.isMidFrame && !this.isPaused && !this.isDraining);
    const replyMillis = budget.isSpent ? Math.min(stallMillis, STALL_UNDER_PRESSURE_MILLIS) : stallMillis;
    const owesOpening = !this.session.isReady && !this.session.login.isUnderWay;
    if (stalls.startup.look(owesOpening, 0, intervalMillis) >= stallMillis) this.cut('no_startup');
    else if (stalls.frame.look(owesBytes, this.frameCount, intervalMillis) >= stallMillis)
      this.cut('slow_frame');
    else if (stalls.replies.look(outbox.unsentBytes > 0, outbox.writeCount, intervalMillis) >= replyMillis)
      this.cut('not_reading');
    else outbox.shrink();
  }

  private readonly takeTurn = (): void => {
    this.isTurnDue = false;
    if (this.socket.destroyed) return;
    this.outbox.flush();
    this.admission.newTurn();
    this.startRequests();
    if (this.isDraining && this.admission.runningCount === 0 && this.outbox.unsentBytes === 0)
      this.socket.end();
  };

  private written(): void {
    this.charge();
    if (this.isPaused || this.isDraining || this.outbox.unsentBytes > 0) this.wake();
  }

  private startRequests(): void {
    const { frames, admission, outbox } = this;
    let found = Found.Frame;
    while (!this.isDraining && !admission.hasHadItsTurn && admission.mayStart(outbox.unsentBytes)) {
      const maxBytes = this.session.isReady ? this.options.maxFrameBytes : MAX_OPENING_FRAME_BYTES;
      found = frames.next(maxBytes);
      if (found === Found.Nothing) break;
      this.start(found, maxBytes);
    }
    this.charge();
    if (this.isDraining) return;
    if (found === Found.Nothing && this.hasClientEnded) return this.drain();
    this.setPaused(found !== Found.Nothing || !admission.mayReceive(frames.bufferedBytes));
    if (admission.hasHadItsTurn) this.wake();
  }

  private start(found: Found, maxBytes: number): void {
    const { frames, session } = this;
    const { stream } = frames;
    this.frameCount++;
    const answer = found === Found.Frame ? session.answer(frames, maxBytes) : this.refuse(found, maxBytes);
    const requestBytes = found === Found.Frame ? frames.bodyBytes : 0;
    this.admission.started(requestBytes);
    if (answer instanceof Promise)
      void answer.then((response) => this.finish(stream, requestBytes, response));
    else this.finish(stream, requestBytes, answer);
  }

  private refuse(found: Found, maxBytes: number): Response {
    const { bodyBytes, version, stream } = this.frames;
    if (found === Found.OversizedFrame) {
      const message = `Request is too big: length ${bodyBytes} exceeds maximum allowed length ${maxBytes}.`;
      return this.session.refuse(new InvalidRequestError(message));
    }
    this.drain();
    const refusal = this.session.refuse(versionRefusal(version));
    // gocql 2.1 opens with version 5 on stream 1, and tries a lower one only if it is refused on stream 0.
    if (version === 5 && stream === 1)
      writeFrame(this.outbox.gathering, 0, refusal, this.session.compression);
    return refusal;
  }

  private finish(stream: number, requestBytes: number, response: Response): void {
    const { admission } = this;
    const rowBytes = response.kind === 'rows' ? response.page.cells.length : 0;
    admission.finished(requestBytes, rowBytes);
    const fits = rowBytes === 0 || admission.mayQueue(this.outbox.unsentBytes + rowBytes);
    this.send(stream, fits ? response : OVERLOADED);
    if (this.session.login.isSpent) this.drain();
  }

  private send(stream: number, response: Response): void {
    if (!this.socket.destroyed) {
      if (response.kind === 'error') this.options.counts.errors[response.failure.code]++;
      writeFrame(this.outbox.gathering, stream, response, this.session.compression);
      this.wake();
    }
    this.charge();
  }

  private charge(): void {
    this.admission.charge(this.socket.destroyed ? 0 : this.frames.bufferedBytes + this.outbox.unsentBytes);
  }

  private setPaused(isPaused: boolean): void {
    if (isPaused === this.isPaused) return;
    this.isPaused = isPaused;
    if (isPaused) this.socket.pause();
    else this.socket.resume();
  }

  private cut(reason: CutReason): void {
    this.options.counts.cuts[reason]++;
    this.close();
  }
}
