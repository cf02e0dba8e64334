import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('varve_nodes')
export class NodeEntity {
  @PrimaryColumn('text')
  id!: string;

  @Column('simple-json')
  roles!: string[];

  @Column('text', { name: 'peer_address' })
  peerAddress!: string;

  @Column('text', { name: 'http_url' })
  httpUrl!: string;

  @Column('text')
  version!: string;

  @Column('text', { name: 'member_id', nullable: true })
  memberId!: string | null;

  @Column('text', { name: 'cql_address', nullable: true })
  cqlAddress!: string | null;

  @Column('text', { nullable: true })
  rack!: string | null;
}
