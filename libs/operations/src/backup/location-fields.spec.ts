import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { nameFor } from '@varve/backup';
import { NEVER } from '@varve/cluster';
import { withRepositoryOf } from './location-fields';

const root = realpathSync(mkdtempSync(join(tmpdir(), 'varve-location-')));
afterAll(() => rmSync(root, { recursive: true }));

test("a part works only in a folder that its node allows, and that has the coordinator's backup", async () => {
  const name = nameFor('nightly', 0);
  const work = jest.fn(async () => {});
  const attempt = (allowed: string) =>
    withRepositoryOf(
      { location: `file://${root}`, name },
      { signal: NEVER },
      { settings: { 'backup.allowed_roots': [allowed] } },
      work,
    );
  await expect(attempt(join(root, 'other'))).rejects.toThrow(/^"storageLocation" must lie within/);
  await expect(attempt(root)).rejects.toThrow(
    /does not see the backup nightly.*must be the same folder on every node/,
  );
  expect(work).not.toHaveBeenCalled();

  mkdirSync(join(root, 'unfinished'));
  writeFileSync(join(root, 'unfinished', `${name}.json`), '');
  await attempt(root);
  expect(work).toHaveBeenCalled();
});
