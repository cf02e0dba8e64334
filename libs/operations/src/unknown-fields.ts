import { InvalidRequestError } from '@varve/cluster';
import { nearestName } from '@varve/config';
import type { OperationType } from './operation-type';

/** Icarus's clients send these, and none of them makes a request narrower. */
const IDLE_FIELDS = new Set([
  'cacheDir',
  'cassandraConfigDirectory',
  'cassandraDirectory',
  'cassandraVersion',
  'concurrentConnections',
  'createMissingBucket',
  'dataDirs',
  'dc',
  'exactSchemaVersion',
  'globalRequest',
  'insecure',
  'kmsKeyId',
  'lockFile',
  'metadataDirective',
  'newCluster',
  'noDeleteDownloads',
  'noDeleteTruncates',
  'noDownloadData',
  'resolveHostIdFromTopology',
  'resolveNodes',
  'restoreSystemAuth',
  'restoreSystemKeyspace',
  'retry',
  'schemaVersion',
  'skipBucketVerification',
  'skipNodeCoordinatesResolution',
  'skipRefreshing',
  'timeout',
  'updateCassandraYaml',
  'uploadClusterTopology',
]);

/** A misspelt `entities` or `dry` that was passed over would make such an operation destroy more than was asked. */
export function refuseUnknownFields(
  { type, scope, fields, isDestructive }: OperationType,
  request: Record<string, unknown>,
): void {
  const known = [...new Set([...Object.keys(fields.shape), ...(scope === 'cluster' ? [] : ['node'])])];
  const isUnknown = (name: string): boolean =>
    request[name] !== null && !known.includes(name) && !IDLE_FIELDS.has(name) && !name.startsWith('k8s');
  const unknown = isDestructive ? Object.keys(request).find(isUnknown) : undefined;
  if (unknown === undefined) return;
  const advice = known.length > 0 ? ` The nearest that it has is "${nearestName(unknown, known)}".` : '';
  throw new InvalidRequestError(`${JSON.stringify(unknown)} is no field of ${type}.${advice}`);
}
