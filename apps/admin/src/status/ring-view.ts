// The console and the CLI read these too, so it imports nothing.

export interface MemberView {
  readonly id: string;
  /** Empty for a node that has no peer port. */
  readonly address: string;
  readonly rack: string;
  readonly state: 'normal' | 'joining' | 'leaving';
  readonly status: 'up' | 'down';
  readonly isServing: boolean;
  /** Cassandra's, which JSON's numbers cannot hold. */
  readonly tokens: readonly string[];
  /** For one that is joining, those that it will have. */
  readonly logPartitions: readonly number[];
  readonly share: number;
  /** Null, like the lag, for one that has not answered. */
  readonly sstableBytes: number | null;
  readonly lag: number | null;
  readonly copiedShare: number | null;
  /** Why it does not serve, or does not get on. */
  readonly message: string | undefined;
}

export interface RangeView {
  readonly first: number;
  readonly end: number;
  readonly replicas: readonly string[];
  /** Those of them that answer reads for all of it. */
  readonly serving: readonly string[];
  readonly next: readonly string[] | undefined;
}

export interface RingView {
  /** 0 until the first storage node has started. */
  readonly version: number;
  readonly replicationFactor: number | null;
  readonly change: {
    readonly joining?: string;
    readonly leaving?: string;
    readonly step: 'copying' | 'switching';
  } | null;
  readonly members: readonly MemberView[];
  readonly ranges: readonly RangeView[];
}
