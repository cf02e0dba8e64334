import type { NodeScrape } from '@varve/cluster';

const RANDOM_ENDING = /-[\da-f]{8}$/;

/**
 * A node's id is its roles and a part that is new at each start. Here it takes the name of a node with those roles
 * that has gone silent, so that a restart neither starts new lines nor leaves a node down for ever.
 */
export class InstanceNames {
  private readonly idsByName = new Map<string, string>();

  /** `addressOf` gives the peer address of a storage node, which stands for its roles, as it does on the ring. */
  constructor(private readonly addressOf: (id: string) => string | undefined) {}

  rename(scrapes: readonly NodeScrape[]): NodeScrape[] {
    const answering = new Set(scrapes.map(({ instance }) => instance));
    return scrapes.map(({ instance, text }) => ({ instance: this.nameOf(instance, answering), text }));
  }

  private nameOf(id: string, answering: ReadonlySet<string>): string {
    const stem = this.addressOf(id) ?? id.replace(RANDOM_ENDING, '');
    for (const [name, holder] of this.idsByName) if (holder === id) return name;
    for (let number = 1; ; number++) {
      const name = number === 1 ? stem : `${stem} ${number}`;
      if (answering.has(this.idsByName.get(name) ?? '')) continue;
      this.idsByName.set(name, id);
      return name;
    }
  }
}
