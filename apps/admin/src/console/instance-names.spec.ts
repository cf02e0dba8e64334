import { InstanceNames } from './instance-names';

test('a node keeps its name, and one that restarts gets it back', () => {
  const names = new InstanceNames((id) => (id.startsWith('storage') ? 'db-1:7100' : undefined));
  const rename = (...ids: string[]) =>
    names.rename(ids.map((instance) => ({ instance, text: '' }))).map(({ instance }) => instance);
  expect(rename('admin-0000000a', 'ingest-0000000b', 'ingest-0000000c')).toEqual([
    'admin',
    'ingest',
    'ingest 2',
  ]);
  expect(rename('ingest-0000000c')).toEqual(['ingest 2']);
  expect(rename('ingest-0000000c', 'ingest-0000000d')).toEqual(['ingest 2', 'ingest']);
  for (const id of ['storage-0000000e', 'storage-0000000f']) expect(rename(id)).toEqual(['db-1:7100']);
});
