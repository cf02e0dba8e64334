import type { DiskUsage, GuardrailEvent } from '@varve/guardrails';
import type { IngestReport } from './sources/ingest-activity';

/** Every event, by the pattern that its `@EventPattern` handlers name. Payloads are plain data. */
export interface EventPayloads {
  /** The schema, the sources, the guardrails, the roles or the ring have changed in the catalog. */
  'catalog.changed': Record<string, never>;
  'guardrails.violated': readonly GuardrailEvent[];
  'disk.measured': { readonly nodeId: string; readonly usage: DiskUsage };
  'storage.drained': { readonly nodeId: string };
  /** A node has joined or left. */
  'nodes.changed': Record<string, never>;
  'ingest.reported': { readonly nodeId: string; readonly report: IngestReport };
  /** Someone is waiting for a source, so those that are held up should try again now. */
  'ingest.nudged': Record<string, never>;
}

export type EventName = keyof EventPayloads;

/** How the services tell each other what has happened, within one process or between several. */
export abstract class ClusterEvents {
  /**
   * Resolves once every node that can be reached has handled the event, this one included. It never rejects, and
   * says whether any handler took the event. Violations go only to the first node that takes them.
   */
  abstract emit<Name extends EventName>(name: Name, payload: EventPayloads[Name]): Promise<boolean>;
}
