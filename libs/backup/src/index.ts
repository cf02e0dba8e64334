export { confine } from './allowed-roots';
export {
  type Backup,
  type BackupFile,
  type BackupRole,
  type BackupSource,
  bytesOf,
  distinctFiles,
} from './backup-manifest';
export { answersTo, type BackupName, nameFor, TAG_PATTERN } from './backup-name';
export * from './errors';
export { type Location, resolveLocation } from './location';
export { awaitOtherPurges, purge } from './purge';
export { keyOfFile, type ListedBackup, Repository } from './repository';
export { openStore } from './stores/open-store';
export { Throttle } from './throttle';
export { Transfer, type TransferLimits } from './transfer';
