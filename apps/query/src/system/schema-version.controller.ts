import { Controller } from '@nestjs/common';
import { type CallName, type CallResult, SchemaRegistry } from '@varve/cluster';
import { PeerPattern } from '@varve/peers/nest';

/** Tells the other query nodes what to show for this one in `system.peers`. */
@Controller()
export class SchemaVersionController {
  constructor(private readonly schemas: SchemaRegistry) {}

  @PeerPattern('query.schemaVersion' satisfies CallName)
  version(): CallResult<'query.schemaVersion'> {
    return this.schemas.current.version;
  }
}
