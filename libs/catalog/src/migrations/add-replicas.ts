import { type MigrationInterface, type QueryRunner, Table, TableColumn } from 'typeorm';

const RINGS = 'varve_rings';
const LOG_HOLDS = 'varve_log_holds';
const NEW_COLUMNS = { varve_nodes: ['member_id', 'cql_address', 'rack'], varve_operations: ['member_id'] };

/** The old rings only listed one node's shards, which its data folder shows too. Its next start founds the new ring. */
export class AddReplicas implements MigrationInterface {
  readonly name = 'AddReplicas1798243200000';

  async up(runner: QueryRunner): Promise<void> {
    await replaceRings(runner, 'ring');
    const columns = [
      { name: 'member_id', type: 'text', isPrimary: true },
      { name: 'hold', type: 'text' },
    ];
    await runner.createTable(new Table({ name: LOG_HOLDS, columns }));
    for (const [table, names] of Object.entries(NEW_COLUMNS))
      await runner.addColumns(
        table,
        names.map((name) => new TableColumn({ name, type: 'text', isNullable: true })),
      );
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const [table, names] of Object.entries(NEW_COLUMNS)) await runner.dropColumns(table, names);
    await runner.dropTable(LOG_HOLDS);
    await replaceRings(runner, 'shards');
  }
}

async function replaceRings(runner: QueryRunner, column: string): Promise<void> {
  await runner.dropTable(RINGS);
  const columns = [
    { name: 'version', type: 'integer', isPrimary: true },
    { name: column, type: 'text' },
  ];
  await runner.createTable(new Table({ name: RINGS, columns }));
}
