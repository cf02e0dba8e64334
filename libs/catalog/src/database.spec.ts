import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { DataSource } from 'typeorm';
import { Catalog, CatalogError, type CatalogLocation, CatalogVersionError } from '.';
import { postgresMissing, PostgresServer } from '../../../infra/postgres';
import { describeNeeding } from '../../../test/support/needs';
import { createDataSource } from './data-source';
import { describeOnBothDatabases } from './testing/databases';

async function connected<T>(location: CatalogLocation, work: (source: DataSource) => Promise<T>): Promise<T> {
  const source = await createDataSource(location).initialize();
  return work(source).finally(() => source.destroy());
}

/** What TypeORM would have to run to make the tables match the entities. */
async function differences(source: DataSource): Promise<string[]> {
  return (await source.driver.createSchemaBuilder().log()).upQueries.map(({ query }) => query);
}

const FIRST_RING = { version: 1, replicationFactor: 3, members: [], foreseen: [] };

describeOnBothDatabases('migrations', (emptyLocation) => {
  it('make exactly the tables that the entities describe, and can be undone', async () => {
    const location = await emptyLocation();
    const whenEmpty = await connected(location, differences);
    expect(whenEmpty).not.toEqual([]);
    await (await Catalog.open(location)).close();
    expect(await connected(location, differences)).toEqual([]);
    await connected(location, async (source) => {
      for (let left = source.migrations.length; left > 0; left--) await source.undoLastMigration();
    });
    expect(await connected(location, differences)).toEqual(whenEmpty);
  });

  it('bring an older catalog up to date, and keep what it holds', async () => {
    const location = await emptyLocation();
    const older = await Catalog.open(location);
    const source = await older.sources.create('orders', { topic: 'orders' });
    await older.close();
    await connected(location, (source) => source.undoLastMigration());
    const catalog = await Catalog.open(location);
    expect(await catalog.sources.list()).toEqual([source]);
    expect(await connected(location, differences)).toEqual([]);
    await catalog.close();
  });

  it('refuse a catalog that a newer version has migrated', async () => {
    const location = await emptyLocation();
    await (await Catalog.open(location)).close();
    const insert = `INSERT INTO varve_migrations ("timestamp", name) VALUES (9999999999999, 'Later9999999999999')`;
    await connected(location, (source) => source.query(insert));
    await expect(Catalog.open(location)).rejects.toThrow(CatalogVersionError);
  });
});

describe('a SQLite file', () => {
  let folder: string;
  beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'varve-catalog-'))));
  afterEach(() => rmSync(folder, { recursive: true }));

  it('syncs every commit', async () => {
    const mode = await connected({ sqliteFile: join(folder, 'a.db') }, (source) =>
      source.query('PRAGMA synchronous'),
    );
    expect(mode).toEqual([{ synchronous: 2 }]);
  });

  it('is named and left alone if it is not a database', async () => {
    const sqliteFile = join(folder, 'a.db');
    const content = 'not a database\n'.repeat(100);
    writeFileSync(sqliteFile, content);
    await expect(Catalog.open({ sqliteFile })).rejects.toThrow(
      `Cannot use the catalog at ${sqliteFile}: file is not a database`,
    );
    expect(readFileSync(sqliteFile, 'utf8')).toBe(content);
  });
});

describeNeeding(postgresMissing(), 'a PostgreSQL database', () => {
  let server: PostgresServer;
  beforeAll(async () => void (server = await PostgresServer.start()));
  afterAll(() => server.stop());

  it('is migrated and written by several clients at once', async () => {
    const location = { postgresUrl: await server.createDatabase() };
    const catalogs = await Promise.all([1, 2, 3].map(() => Catalog.open(location)));
    const areTaken = await Promise.all(
      [...catalogs, ...catalogs].map(({ cluster }) => cluster.putRing(FIRST_RING)),
    );
    await Promise.all(catalogs.map((catalog) => catalog.close()));
    expect(areTaken.filter(Boolean)).toHaveLength(1);
  });

  it('loses no revision of the guardrails when several clients revise at once', async () => {
    const location = { postgresUrl: await server.createDatabase() };
    const catalogs = await Promise.all([1, 2, 3].map(() => Catalog.open(location)));
    await Promise.all(
      [...catalogs, ...catalogs].map(({ guardrails }) =>
        guardrails.revise((latest) => ({ who: 'a', state: Number(latest?.state ?? 0) + 1, change: {} })),
      ),
    );
    expect(await catalogs[0].guardrails.latest()).toMatchObject({ version: 6, state: 6 });
    await Promise.all(catalogs.map((catalog) => catalog.close()));
  });

  it('is named without its password when the login fails', async () => {
    const url = new URL(await server.createDatabase());
    url.password = 'wrong-secret';
    await expect(Catalog.open({ postgresUrl: url.href })).rejects.toThrow(
      new CatalogError(
        `Cannot use the catalog at postgres://${url.host}${url.pathname}: password authentication failed for user "varve"`,
      ),
    );
  });

  it('is used again after the server has dropped the connections', async () => {
    const location = { postgresUrl: await server.createDatabase() };
    const catalog = await Catalog.open(location);
    const others = 'pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()';
    await connected(location, (source) =>
      source.query(`SELECT pg_terminate_backend(pid, 10000) FROM ${others}`),
    );
    expect(await catalog.cluster.putRing(FIRST_RING)).toBe(true);
    await catalog.close();
  });
});
