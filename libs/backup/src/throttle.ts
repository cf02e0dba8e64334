import { setTimeout as delay } from 'node:timers/promises';

const PIECES_PER_SECOND = 20;
const MAX_PIECE_BYTES = 2 ** 20;

/** Keeps any number of streams under one rate together. */
export class Throttle {
  /** Small enough that a slow stream still moves evenly. */
  readonly pieceBytes: number;
  /** When all that has been let through would be within the rate. */
  private dueMillis = 0;

  /** 0 for no limit. */
  constructor(private readonly bytesPerSecond: number) {
    this.pieceBytes = Math.min(Math.ceil(bytesPerSecond / PIECES_PER_SECOND) || Infinity, MAX_PIECE_BYTES);
  }

  /** `onBytes` is told the size of each piece as it is passed on. */
  async *pace(
    chunks: AsyncIterable<Buffer>,
    onBytes: (count: number) => void,
    signal: AbortSignal,
  ): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += this.pieceBytes) {
        const piece = chunk.subarray(at, at + this.pieceBytes);
        await this.admit(piece.length, signal);
        onBytes(piece.length);
        yield piece;
      }
    }
  }

  /** Waits until so many more bytes are within the limit. */
  async admit(bytes: number, signal: AbortSignal): Promise<void> {
    if (this.bytesPerSecond > 0) {
      const nowMillis = performance.now();
      // Time that a late timer has lost is made up, and time spent idle is not.
      const fromMillis = Math.max(this.dueMillis, nowMillis - 1000 / PIECES_PER_SECOND);
      this.dueMillis = fromMillis + (bytes / this.bytesPerSecond) * 1000;
      if (this.dueMillis > nowMillis)
        await delay(this.dueMillis - nowMillis, undefined, { signal }).catch(() => undefined);
    }
    signal.throwIfAborted();
  }
}
