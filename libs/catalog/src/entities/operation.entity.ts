import { Column, Entity, PrimaryGeneratedColumn, Unique } from 'typeorm';

/** Times are ISO 8601 text in UTC, since the two databases share no time type. */
@Entity('varve_operations')
@Unique('varve_operations_id', ['id'])
export class OperationEntity {
  /** Orders the operations that were created in the same millisecond. */
  @PrimaryGeneratedColumn('increment', { type: 'integer' })
  sequence!: number;

  @Column('text')
  id!: string;

  @Column('text')
  type!: string;

  @Column('text', { name: 'member_id', nullable: true })
  memberId!: string | null;

  @Column('text', { name: 'request' })
  requestJson!: string;

  @Column('text')
  state!: 'PENDING' | 'RUNNING' | 'COMPLETED' | 'FAILED' | 'CANCELLED';

  @Column('double precision')
  progress!: number;

  @Column('text', { nullable: true })
  phase!: string | null;

  @Column('text', { name: 'response', nullable: true })
  responseJson!: string | null;

  @Column('simple-json')
  errors!: { source: string; message: string }[];

  @Column('text', { name: 'creation_time' })
  creationTime!: string;

  @Column('text', { name: 'start_time', nullable: true })
  startTime!: string | null;

  @Column('text', { name: 'completion_time', nullable: true })
  completionTime!: string | null;
}
