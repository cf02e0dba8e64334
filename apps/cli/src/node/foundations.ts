import type { Catalog } from '@varve/catalog';
import type { Cluster, Lifetime, StoredDefinition } from '@varve/cluster';
import type { Settings } from '@varve/config';
import type { Log } from '@varve/log';
import type { Logger, Telemetry } from '@varve/telemetry';
import type { NodeTls } from '@varve/tls';
import type { MemberFile } from '../../../storage/src';

/** Registers something to do when the node stops. The last registered runs first. */
export type OnStop = (work: () => Promise<void> | void) => void;

/** What a node has before any service starts. */
export interface Foundations {
  readonly nodeId: string;
  readonly settings: Settings;
  readonly version: string;
  readonly logger: Logger;
  readonly telemetry: Telemetry;
  readonly tls: NodeTls;
  readonly catalog: Catalog<StoredDefinition>;
  readonly log: Log;
  readonly cluster: Cluster;
  /** Undefined without the storage role. */
  readonly member: MemberFile | undefined;
  readonly lifetime: Lifetime;
  readonly onStop: OnStop;
}
