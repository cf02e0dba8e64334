import { Inject, Injectable } from '@nestjs/common';
import { SETTINGS, SourceRegistry, SourceWatch, Storage } from '@varve/cluster';
import { type Settings, settingTexts } from '@varve/config';
import type { Row } from '@varve/system';

/** The rows in which a node shows its settings and the cluster's work. */
@Injectable()
export class NodeViews {
  constructor(
    private readonly registry: SourceRegistry,
    private readonly watch: SourceWatch,
    private readonly storage: Storage,
    @Inject(SETTINGS) private readonly values: Settings,
  ) {}

  settings(): Row[] {
    return [...settingTexts(this.values)].map(([name, value]) => ({ name, value }));
  }

  sources(): Promise<Row[]> {
    return Promise.all(
      this.registry.all().map(async (source) => {
        const { topic, table, statement, format } = source.definition;
        const { ignoredFields, ...status } = await this.watch.status(source);
        return {
          name: source.name,
          topic,
          table_name: table,
          statement,
          format,
          ...status,
          ignored_fields: ignoredFields,
        };
      }),
    );
  }

  async compactions(): Promise<Row[]> {
    return (await this.storage.status()).map((shard) => ({
      node: shard.memberId,
      shard: shard.id,
      pending: shard.pendingCompactions,
      completed: shard.compactions,
      bytes_written: shard.compactionBytes,
      seconds: shard.compactionSeconds,
      sstables: shard.sstables,
      sstable_bytes: shard.sstableBytes,
      trouble: shard.trouble,
    }));
  }
}
