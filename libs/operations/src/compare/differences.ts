import type { Digest } from '@varve/engine';
import { describeRuns, runsOf } from '@varve/ring';
import { NodeError } from '../parts/on-each-node';

/** What one replica has of a table in one log partition. */
export interface Finding extends Digest {
  readonly host: string;
  readonly partition: number;
}

/** The log partitions in which the replicas fall into the same sides. */
export interface Difference {
  readonly partitions: number[];
  /** Of replicas that agree with each other, the largest first. */
  readonly sides: readonly { readonly hosts: readonly string[]; rowCount: number }[];
}

export function differencesIn(findings: readonly Finding[]): Difference[] {
  const bySides = new Map<string, Difference>();
  const sorted = findings.toSorted(
    (left, right) => left.partition - right.partition || left.host.localeCompare(right.host),
  );
  for (const [partition, ofPartition] of groupedBy('partition', sorted)) {
    const sides = [...groupedBy('hash', ofPartition).values()]
      .map((alike) => ({ hosts: alike.map(({ host }) => host), rowCount: alike[0].rowCount }))
      .sort((left, right) => right.hosts.length - left.hosts.length);
    if (sides.length === 1) continue;
    const key = JSON.stringify(sides.map(({ hosts }) => hosts));
    const known = bySides.get(key);
    known?.partitions.push(partition);
    known?.sides.forEach((side, index) => (side.rowCount += sides[index].rowCount));
    if (!known) bySides.set(key, { partitions: [partition], sides });
  }
  return [...bySides.values()];
}

/** Its source is a replica that most others disagree with, if there is one. */
export function errorOf(tableName: string, { partitions, sides }: Difference): Error {
  const odd = sides.slice(1).flatMap(({ hosts }) => hosts);
  const described = sides.map(
    ({ hosts, rowCount }) => `${hosts.join(' and ')} (${rowCount} ${rowCount === 1 ? 'row' : 'rows'})`,
  );
  const lead = `${tableName} differs in log partitions ${describeRuns(runsOf(partitions))}: ${described.join(' against ')}`;
  return sides[0].hosts.length > odd.length
    ? new NodeError(odd[0], `${lead}. Run rebuild on ${odd.join(' and ')}.`)
    : new Error(`${lead}. There is no majority: find out which is right, and run rebuild on the others.`);
}

function groupedBy<Field extends keyof Finding>(
  field: Field,
  findings: readonly Finding[],
): Map<Finding[Field], Finding[]> {
  const groups = new Map<Finding[Field], Finding[]>();
  for (const finding of findings)
    groups.set(finding[field], [...(groups.get(finding[field]) ?? []), finding]);
  return groups;
}
