import { backupPart } from '../backup/backup-part';
import { digestPart } from '../compare/digest-part';
import { loan } from '../copy/loan';
import { restorePart } from '../restore/restore-part';
import type { PartKind } from './part-kind';

const DECLARED: readonly PartKind[] = [backupPart, restorePart, digestPart, loan];

export const PART_KINDS: ReadonlyMap<string, PartKind> = new Map(
  DECLARED.map((declared) => [declared.kind, declared]),
);
