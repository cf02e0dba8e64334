import type { Quorum } from '@varve/cluster';
import type { Consistency } from '@varve/http';

export type { Consistency };

/** There is one data centre. A serial read waits for the end of the log, after which any one replica will do. */
const QUORUMS: Readonly<Record<Consistency, Quorum>> = {
  ANY: 'one',
  ONE: 'one',
  LOCAL_ONE: 'one',
  TWO: 'two',
  THREE: 'three',
  QUORUM: 'majority',
  LOCAL_QUORUM: 'majority',
  EACH_QUORUM: 'majority',
  ALL: 'all',
  SERIAL: 'one',
  LOCAL_SERIAL: 'one',
};

export function quorumOf(level: Consistency): Quorum {
  return QUORUMS[level];
}

export function isSerial(level: Consistency): boolean {
  return level === 'SERIAL' || level === 'LOCAL_SERIAL';
}
