import type { Catalog, Ring } from '@varve/catalog';
import type { Grid } from '@varve/ring';
import type { ClusterEvents } from '../events';
import { Bell } from '../waiting';
import { Placement } from './placement';

/** The ring, and the one way to change it. The catalog orders its versions, and a node may hear of one from anyone. */
export class RingRegistry {
  current: Placement;
  readonly changed = new Bell();

  constructor(
    private readonly grid: Grid,
    private readonly catalog: Pick<Catalog, 'cluster'>,
    private readonly events: ClusterEvents,
  ) {
    this.current = new Placement(grid, undefined);
  }

  async refresh(): Promise<void> {
    this.adopt(await this.catalog.cluster.ring(this.current.version));
  }

  /** Does nothing with one that is no news. */
  adopt(ring: Ring | undefined): void {
    if (!ring || ring.version <= this.current.version) return;
    this.current = new Placement(this.grid, ring);
    this.changed.ring();
  }

  /** For a node that has that version. */
  newerThan(version: number): Ring | undefined {
    return this.current.version > version ? this.current.ring : undefined;
  }

  /** Makes this the successor of `basis`. False if another node got there first, whose ring is then current. */
  async replace(basis: Placement, ring: Omit<Ring, 'version'>): Promise<boolean> {
    const isTaken = await this.catalog.cluster.putRing({ ...ring, version: basis.version + 1 });
    await this.refresh();
    if (isTaken) void this.events.emit('catalog.changed', {});
    return isTaken;
  }
}
