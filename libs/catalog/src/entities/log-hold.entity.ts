import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('varve_log_holds')
export class LogHoldEntity {
  @PrimaryColumn('text', { name: 'member_id' })
  memberId!: string;

  @Column('text', { name: 'hold' })
  holdJson!: string;
}
