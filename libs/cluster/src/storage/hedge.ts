/** The next is asked once an answer has taken this many times the usual, and at least so long. */
const PATIENCE_FACTOR = 4;
const MIN_PATIENCE_MILLIS = 20;
const MAX_PATIENCE_MILLIS = 500;
/** Of the latest answer in the usual time. */
const WEIGHT = 0.05;

/** Passes over whoever is slow or fails, by asking the next as well. */
export class Hedge {
  private usualMillis = 0;

  constructor(private readonly onHedged: () => void) {}

  /** The first answer. If all fail, the first failure. */
  firstOf<Answer>(asks: readonly (() => Promise<Answer>)[]): Promise<Answer> {
    if (asks.length === 1) return asks[0]();
    const patienceMillis = Math.min(
      Math.max(this.usualMillis * PATIENCE_FACTOR, MIN_PATIENCE_MILLIS),
      MAX_PATIENCE_MILLIS,
    );
    return new Promise((resolve, reject) => {
      const failures: Error[] = [];
      let askedCount = 0;
      let isAnswered = false;
      let timer: NodeJS.Timeout | undefined;
      const askNext = (): void => {
        clearTimeout(timer);
        if (isAnswered || askedCount === asks.length) return;
        if (askedCount > 0) this.onHedged();
        const startedMillis = performance.now();
        timer = setTimeout(askNext, patienceMillis);
        asks[askedCount++]().then(
          (answer) => {
            if (!isAnswered)
              this.usualMillis += (performance.now() - startedMillis - this.usualMillis) * WEIGHT;
            isAnswered = true;
            clearTimeout(timer);
            resolve(answer);
          },
          (error: Error) => (failures.push(error) === asks.length ? reject(failures[0]) : askNext()),
        );
      };
      askNext();
    });
  }
}
