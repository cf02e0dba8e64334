import { CACHE } from './cache';
import { CLUSTER } from './cluster';
import type { Dashboard } from './definition';
import { GUARDRAILS } from './guardrails';
import { INGEST } from './ingest';
import { OVERVIEW } from './overview';
import { QUERIES } from './queries';
import { STORAGE } from './storage';

export const DASHBOARD_LIST: readonly Dashboard[] = [
  OVERVIEW,
  CLUSTER,
  INGEST,
  STORAGE,
  CACHE,
  GUARDRAILS,
  QUERIES,
];
