import { Injectable } from '@nestjs/common';
import {
  InvalidRequestError,
  type Replica,
  Replicas,
  RingRegistry,
  Storage,
  UnavailableError,
} from '@varve/cluster';
import type { OperationType } from '@varve/operations';

type Fields = Record<string, unknown>;

/** Chooses the storage node that runs an operation. */
@Injectable()
export class OperationRouter {
  constructor(
    private readonly replicas: Replicas,
    private readonly ring: RingRegistry,
    private readonly storage: Storage,
  ) {}

  /** With the fields as that node should have them. */
  route(
    { type, scope, runsForAbsentNode }: OperationType,
    fields: Fields,
  ): { replica: Replica; fields: Fields } {
    const { own } = this.replicas;
    const { current } = this.ring;
    if (scope === 'cluster') return { replica: this.first(), fields };
    if (fields.node !== undefined && fields.node !== null) {
      const node = this.memberIdOf(fields.node);
      const replica = this.replicas.of(node) ?? (runsForAbsentNode ? this.first() : undefined);
      if (!replica) throw new UnavailableError(`The storage node ${current.nameOf(node)} is down`);
      return { replica, fields: { ...fields, node } };
    }
    if (own || current.members.length <= 1) return { replica: own ?? this.first(), fields };
    if (scope === 'each') return { replica: this.first(), fields: { ...fields, globalRequest: true } };
    throw new InvalidRequestError(
      `"node" is needed for ${type}, since the cluster has several storage nodes and this process is none`,
    );
  }

  private memberIdOf(name: unknown): string {
    const { current } = this.ring;
    // A node whose join was cancelled is up, and not on the ring.
    const id =
      typeof name === 'string'
        ? (current.memberNamed(name)?.id ??
          this.replicas.up.find(({ memberId, node }) => [memberId, node.peerAddress].includes(name))
            ?.memberId)
        : undefined;
    if (id !== undefined) return id;
    throw new InvalidRequestError(
      `"node": ${JSON.stringify(name)} names no one storage node. The members are ${current.roster}.`,
    );
  }

  private first(): Replica {
    const { first } = this.replicas;
    if (!first) throw new UnavailableError(this.storage.absence);
    return first;
  }
}
