import { stretchesOf } from './bands';

test('a member keeps its band from range to range, and what is to come lies outside', () => {
  const range = (first, end, replicas, serving, next?) => ({
    first,
    end,
    replicas: [...replicas],
    serving: [...serving],
    next: next && [...next],
  });
  const stretches = stretchesOf([
    range(0, 2, 'ab', 'ab'),
    range(2, 3, 'bc', 'b'),
    range(3, 8, 'ac', 'a', 'cd'),
  ]);
  expect(stretches.map((stretch) => Object.values(stretch).join(' '))).toEqual([
    'a 0 0 2 serving',
    'b 1 0 3 serving',
    'c 0 2 8 missing',
    'a 1 3 8 going',
    'd 2 3 8 coming',
  ]);
});
