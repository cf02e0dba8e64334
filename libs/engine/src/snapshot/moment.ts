import { type Entry, EntryKind, readSchemaPayload } from '../entry/entry-codec';
import { FROM_CQL, type Origin, readOrigin } from '../entry/mutation-codec';

/** The lowest offset of a source partition from which an entry has been left out. */
export type Omission = Origin;

/** Of several sets of log partitions together. */
export function earliestOmissions(omissions: readonly Omission[]): Omission[] {
  const latestFirst = omissions.toSorted((left, right) => right.baseOffset - left.baseOffset);
  return [...new Map(latestFirst.map((one) => [`${one.sourceIdentity}/${one.partition}`, one])).values()];
}

/**
 * Decides which entries belong to the state at one moment. It goes by each entry's own clock and not by its place,
 * so the entries of one append, such as a logged batch, are in or out together in every log partition.
 */
export class Moment {
  /** Writers and source partitions, each with a log partition. Apply would take a later entry to mean that it had all before. */
  private readonly ended = new Set<string>();
  private readonly omitted = new Map<string, Omission>();

  constructor(private readonly lastMillis: number) {}

  get omissions(): Omission[] {
    return [...this.omitted.values()];
  }

  /** Call it with each log partition's entries in order. It moves the payload. */
  holds(logPartition: number, entry: Entry, schemaVersion: number): boolean {
    const origin = entry.kind === EntryKind.Mutations ? readOrigin(entry.payload) : FROM_CQL;
    const source =
      origin.sourceIdentity === FROM_CQL.sourceIdentity
        ? undefined
        : `${origin.sourceIdentity}/${origin.partition}`;
    const streams = [`${logPartition}:${entry.writerId}`, ...(source ? [`${logPartition}:${source}`] : [])];
    // The change before it may have come from a node whose clock was ahead, and have been left out.
    const skipsVersion =
      entry.kind === EntryKind.Schema && readSchemaPayload(entry.payload).version > schemaVersion + 1;
    const isLater = skipsVersion || Math.floor(entry.clockMicros / 1000) > this.lastMillis;
    if (!isLater && !streams.some((stream) => this.ended.has(stream))) return true;
    for (const stream of streams) this.ended.add(stream);
    if (source && origin.baseOffset < (this.omitted.get(source)?.baseOffset ?? Infinity))
      this.omitted.set(source, origin);
    return false;
  }
}
