import { CatalogError } from '@varve/catalog';
import { type Lifetime, rest } from '@varve/cluster';
import { LogUnavailableError } from '@varve/log';
import type { Logger } from '@varve/telemetry';

/** After each interval, until the node stops. An outage of the log or the catalog is reported elsewhere. */
export async function repeat(
  name: string,
  intervalMillis: number,
  work: () => Promise<void>,
  { stopping }: Lifetime,
  logger: Logger,
): Promise<void> {
  for (await rest(intervalMillis, stopping); !stopping.aborted; await rest(intervalMillis, stopping)) {
    await work().catch((error: Error) => {
      if (stopping.aborted || error instanceof LogUnavailableError || error instanceof CatalogError) return;
      logger.warn(`${name} failed, and will be tried again: ${error.message}`);
    });
  }
}
