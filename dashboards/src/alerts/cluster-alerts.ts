import { CLUSTER } from '../cluster';
import { Promql } from '../promql';
import type { Alert } from './alert';

const all = new Promql([], '5m');
const lastHour = new Promql([], '1h');

const BY_JOB = { by: 'job' } as const;
const BY_NODE = { by: ['job', 'instance'] } as const;

const NODE_LAG = all.highest('varve_storage_lag_seconds', BY_NODE);

function partitionsServedBy(serving: 'minority' | 'none'): string {
  return all.highest('varve_ring_log_partitions', { ...BY_JOB, where: { serving } });
}

function members(state: 'joining' | 'leaving'): string {
  return all.total('varve_ring_members', { ...BY_JOB, where: { state } });
}

export const CLUSTER_ALERTS: readonly Alert[] = [
  {
    name: 'VarveRangeWithoutReplica',
    severity: 'critical',
    promql: `${partitionsServedBy('none')} > 0`,
    forMinutes: 1,
    summary: 'No replica serves some log partitions, so their rows cannot be read.',
    action: '`varve status` says who is missing. Start any of them, or wait for one that is catching up.',
    dashboard: CLUSTER,
  },
  {
    name: 'VarveQuorumLost',
    severity: 'critical',
    promql: `${partitionsServedBy('minority')} > 0`,
    forMinutes: 1,
    summary: 'Too few replicas serve some log partitions for `QUORUM`.',
    action: '`varve status` says who is missing. Start them, or mend the network. `ONE` still works.',
    dashboard: CLUSTER,
  },
  {
    name: 'VarveReplicasDiffer',
    severity: 'critical',
    promql: `${lastHour.rate('varve_replica_differences', BY_JOB)} > 0`,
    forMinutes: 0,
    summary: 'A comparison has found replicas whose rows differ, in the last hour.',
    action: '`varve compare` names them. Run `varve rebuild --node` on the odd one, and compare again.',
    dashboard: CLUSTER,
  },
  {
    name: 'VarveReplicaDown',
    severity: 'warning',
    promql: `${all.lowest('varve_ring_member_serving', { by: ['job', 'member'] })} == 0`,
    forMinutes: 5,
    summary: 'The member {{member}} is down, or does not serve all its ranges.',
    action: '`varve status` says why. Start it, replace it, or run `varve decommission {{member}}`.',
    dashboard: CLUSTER,
  },
  {
    name: 'VarveReplicaLagging',
    severity: 'warning',
    promql: `${NODE_LAG} > 60 and on (job) min by (job) (${NODE_LAG}) < 10`,
    forMinutes: 5,
    summary: '{{instance}} is over a minute behind the mutation log, while another node keeps up.',
    action: "Check that host's CPU and disk, and its way to Kafka. `ALL` waits for it.",
    dashboard: CLUSTER,
  },
  {
    name: 'VarveRingChangeStuck',
    severity: 'warning',
    promql: `${members('joining')} + ${members('leaving')} > 0 unless ${all.rate('varve_shard_copied_bytes', BY_JOB)} > 0`,
    forMinutes: 15,
    summary: 'A member is joining or leaving, and nothing is being copied.',
    action: '`varve status` and `varve operations` say what it waits for. Start any node that is down.',
    dashboard: CLUSTER,
  },
  {
    name: 'VarveCatalogUnreachable',
    severity: 'warning',
    promql: `${all.lowest('varve_catalog_up', BY_NODE)} == 0`,
    forMinutes: 1,
    summary: '{{instance}} cannot reach the catalog, so the schema and the ring cannot change.',
    action: '`varve status` gives the error. Bring PostgreSQL back before any node restarts.',
    dashboard: CLUSTER,
  },
  {
    name: 'VarveShardDamaged',
    severity: 'warning',
    promql: `${lastHour.rate('varve_shard_rebuilds', { ...BY_NODE, where: { cause: 'damaged' } })} > 0`,
    forMinutes: 0,
    summary: '{{instance}} has given up a damaged shard in the last hour, to copy it anew.',
    action: 'Its log names the file. Check the disk, and run `varve verify` on that node.',
    dashboard: CLUSTER,
  },
];
