import { differencesIn, errorOf } from './differences';

/** A text for each log partition, with a letter for the digest of each host. */
const errorsOf = (...partitions: string[]) =>
  differencesIn(
    partitions.flatMap((hashes, partition) =>
      [...hashes].map((hash, index) => ({
        host: `h${index}`,
        partition,
        hash,
        rowCount: hash === 'a' ? 2 : 1,
      })),
    ),
  ).map((difference) => errorOf('ks.t', difference));

it('finds nothing where replicas agree, or one is alone', () => {
  expect(errorsOf('aaa', 'bb', 'c')).toEqual([]);
});

it('blames the replica that the others outvote, once for all such log partitions', () => {
  expect(errorsOf('baa', 'baa', 'aaa', 'caa', 'aab')).toMatchObject([
    {
      source: 'h0',
      message:
        'ks.t differs in log partitions 0–1, 3: h1 and h2 (6 rows) against h0 (3 rows). Run rebuild on h0.',
    },
    {
      source: 'h2',
      message: 'ks.t differs in log partitions 4: h0 and h1 (2 rows) against h2 (1 row). Run rebuild on h2.',
    },
  ]);
});

it.each(['ab', 'abc', 'aabb'])('blames nobody without a majority, as in %s', (hashes) => {
  const [error] = errorsOf(hashes);
  expect(error.message).toContain('There is no majority');
  expect(error).not.toHaveProperty('source');
});
