import type { Catalog } from '@varve/catalog';
import type { Manifest } from '@varve/engine';

/** The log has a restore's entry and not its files, so a shard cannot go on through one from a copy that is older. */
export async function refuseLaterRestore(
  { schema }: Manifest,
  what: string,
  catalog: Pick<Catalog, 'schemaChanges'>,
): Promise<void> {
  const later = await catalog.schemaChanges.after(schema.version);
  if (later.some(({ change }) => change.kind === 'restore'))
    throw new Error(`There has been a restore since ${what}`);
}
