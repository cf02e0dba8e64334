import type { OperationType } from './operation-type';
import { backup } from './types/backup';
import { cleanup } from './types/cleanup';
import { compact } from './types/compact';
import { compare } from './types/compare';
import { decommission } from './types/decommission';
import { drain } from './types/drain';
import { flush } from './types/flush';
import { importOperation } from './types/import';
import { join } from './types/join';
import { list } from './types/list';
import { rebuild } from './types/rebuild';
import { refresh } from './types/refresh';
import { removeBackup } from './types/remove-backup';
import { replace } from './types/replace';
import { restore } from './types/restore';
import { scrub } from './types/scrub';
import { truncate } from './types/truncate';
import { upgradesstables } from './types/upgradesstables';
import { verify } from './types/verify';

const DECLARED: readonly OperationType[] = [
  flush,
  compact,
  cleanup,
  scrub,
  verify,
  compare,
  upgradesstables,
  truncate,
  importOperation,
  refresh,
  drain,
  backup,
  restore,
  list,
  removeBackup,
  join,
  replace,
  decommission,
  rebuild,
];

/** Every operation, by its `type`. */
export const OPERATION_TYPES: ReadonlyMap<string, OperationType> = new Map(
  DECLARED.map((declared) => [declared.type, declared]),
);
