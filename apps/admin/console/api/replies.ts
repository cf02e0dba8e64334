// What the console uses of the API's replies. docs/http.md and /openapi.json describe them whole.

import type { RingView } from '../../src/status/ring-view';

interface Condition {
  readonly state: 'up' | 'degraded' | 'down';
  readonly message?: string;
}

export interface Status {
  readonly version: string;
  readonly cluster: string;
  readonly log: Condition;
  readonly catalog: Condition;
  readonly storage: Condition;
}

export interface Process {
  readonly id: string;
  readonly roles: readonly string[];
  readonly version: string;
  readonly state: 'up' | 'down';
  readonly peerAddress: string | null;
  readonly httpUrl: string | null;
  readonly cqlAddress: string | null;
}

export interface Topology {
  readonly logPartitions: number;
  readonly ring: RingView;
  readonly nodes: readonly Process[];
}

export interface Source {
  readonly name: string;
  readonly topic: string;
  readonly table?: string;
  readonly statement?: string;
  readonly status: {
    readonly state: 'running' | 'paused' | 'waiting' | 'failed';
    readonly message?: string;
    readonly lag: number;
    readonly applied: number;
    readonly rejected: number;
    readonly replayed: number;
    readonly ignoredFields: Readonly<Record<string, number>>;
  };
}

export interface DeadLetter {
  readonly partition: number;
  readonly offset: number;
  readonly reason: string;
  readonly timestamp: string | null;
  readonly key: string | null;
  readonly value: string | null;
  readonly keyBase64: string | null;
  readonly valueBase64: string | null;
}

export interface Table {
  readonly keyspace: string;
  readonly name: string;
  readonly columns: readonly { readonly name: string; readonly type: string; readonly kind: string }[];
  readonly sstables: number;
  /** Of one copy. */
  readonly bytes: number;
  readonly diskBytes: number;
}

/** Places are fractions of the token ring. */
export interface SSTable {
  readonly id: string;
  readonly level: number;
  readonly bytes: number;
  readonly rows: number;
  readonly firstPlace: number;
  readonly lastPlace: number;
}

export interface Shard {
  readonly node: string;
  readonly address: string;
  readonly id: number;
  readonly firstPlace: number;
  readonly endPlace: number;
  readonly files: readonly SSTable[];
}

export interface TableDetail extends Table {
  readonly shards: readonly Shard[];
}

/** The request's fields stand beside these. */
export interface Operation {
  readonly id: string;
  readonly type: string;
  readonly node: string | null;
  readonly state: 'PENDING' | 'RUNNING' | 'COMPLETED' | 'FAILED' | 'CANCELLED';
  readonly progress: number;
  readonly phase: string | null;
  readonly errors: readonly { readonly source: string; readonly message: string }[];
  readonly response: Readonly<Record<string, unknown>> | null;
  readonly creationTime: string;
  readonly startTime: string | null;
  readonly completionTime: string | null;
}

export interface Backup {
  readonly name: string;
  readonly time: string;
  readonly state: 'complete' | 'unfinished' | 'damaged';
  readonly entities: readonly string[];
  readonly files: number;
  readonly size: number;
  readonly reclaimableSpace: number;
}

export interface BackupListing {
  readonly totalFiles: number;
  readonly totalSize: number;
  readonly reports: readonly Backup[];
  readonly pointInTime: { readonly from: string; readonly to: string } | null;
}

export type Value = number | string | null | boolean | readonly string[];
export type Values = Readonly<Record<string, Value>>;

export interface Key {
  readonly key: string;
  readonly type: 'count' | 'percentage' | 'size' | 'duration' | 'flag' | 'list';
  readonly choices?: readonly string[];
}

export interface Guardrail {
  readonly name: string;
  readonly area: string;
  readonly description: string;
  readonly canObserve: boolean;
  readonly overridable: boolean;
  readonly keys: readonly Key[];
}

export interface Overrides {
  readonly cluster: Values;
  readonly roles: Readonly<Record<string, Values>>;
  readonly sources: Readonly<Record<string, Values>>;
}

export interface Revision {
  readonly version: number;
  readonly time: string;
  readonly who: string;
  readonly role?: string;
  readonly source?: string;
  readonly changes: readonly { readonly key: string; readonly from: Value; readonly to: Value }[];
}

export interface Violation {
  readonly id: number;
  readonly time: string;
  readonly guardrail: string;
  readonly level: 'warn' | 'fail';
  readonly observeOnly: boolean;
  readonly message: string;
  readonly count: number;
  readonly source?: string;
  readonly role?: string;
  readonly partition?: number;
  readonly offset?: number;
}

export interface Session {
  readonly loginRequired: boolean;
  readonly role: string | null;
  readonly isSuperuser: boolean;
}

export interface AuditEvent {
  readonly id: number;
  readonly time: string;
  readonly kind: 'login' | 'failed-login' | 'refusal' | 'change';
  readonly role: string;
  readonly address: string;
  readonly via: string;
  readonly message: string;
  readonly count: number;
}
