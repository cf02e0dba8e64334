import { setMaxListeners } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';

/** For work that nothing cuts short. */
export const NEVER = new AbortController().signal;
setMaxListeners(0, NEVER);

/** Rejects with the signal's reason if that comes first. The work itself goes on. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason as Error);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** Gives the work a signal that aborts when the time is up, or when `outer` does. */
export async function withDeadline<T>(
  millis: number,
  timedOut: () => Error,
  work: (signal: AbortSignal) => Promise<T>,
  outer?: AbortSignal,
): Promise<T> {
  outer?.throwIfAborted();
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(timedOut()), millis);
  const follow = (): void => controller.abort(outer?.reason);
  outer?.addEventListener('abort', follow);
  try {
    return await work(controller.signal);
  } finally {
    clearTimeout(timer);
    outer?.removeEventListener('abort', follow);
  }
}

/** Ends early, and quietly, if the signal aborts. */
export function rest(millis: number, signal: AbortSignal): Promise<void> {
  return delay(millis, undefined, { signal }).catch(() => undefined);
}

/** Lets any number of waiters hear that something has changed. */
export class Bell {
  private readonly listeners = new Set<() => void>();

  ring(): void {
    for (const listener of [...this.listeners]) listener();
  }

  /** Returns the function that ends it. */
  listen(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Checks now and at each ring. */
  until(condition: () => boolean, signal: AbortSignal): Promise<void> {
    if (condition()) return Promise.resolve();
    let stop = (): void => undefined;
    const met = new Promise<void>((resolve) => (stop = this.listen(() => condition() && resolve())));
    return unlessAborted(met, signal).finally(stop);
  }

  /** Ends quietly at the next ring, after the time, or when the signal aborts. */
  nextWithin(millis: number, signal: AbortSignal): Promise<void> {
    if (signal.aborted) return Promise.resolve();
    return new Promise((resolve) => {
      const end = (): void => {
        clearTimeout(timer);
        stop();
        signal.removeEventListener('abort', end);
        resolve();
      };
      const timer = setTimeout(end, millis);
      const stop = this.listen(end);
      signal.addEventListener('abort', end);
    });
  }
}
