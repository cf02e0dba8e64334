import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('varve_rings')
export class RingEntity {
  @PrimaryColumn('integer')
  version!: number;

  @Column('text', { name: 'ring' })
  ringJson!: string;
}
