import { incrementOf, type Outcome, registerViolations, timesIncremented, writeViolations } from './history';
import { planRounds, SHORT_RUN } from './plan';

describe('writes', () => {
  const outcomes: Outcome[] = ['acknowledged', 'in doubt', 'refused', ...Array(15).fill('acknowledged')];
  const acknowledged = [...outcomes.keys()].filter((id) => outcomes[id] === 'acknowledged');
  const judge = (applied: number[]) => {
    const sums = new Map<number, number>();
    for (const { counter, amount } of applied.map(incrementOf))
      sums.set(counter, (sums.get(counter) ?? 0) + amount);
    return writeViolations('Increment', outcomes, timesIncremented(sums));
  };

  test('one in doubt may be applied or not', () => {
    expect([...judge(acknowledged), ...judge([...acknowledged, 1])]).toEqual([]);
  });

  test.each([
    [acknowledged.slice(0, -1), '17 was acknowledged, and applied 0 times'],
    [[...acknowledged, 15], '15 was acknowledged, and applied 2 times'],
    [[...acknowledged, 1, 1], '1 was in doubt, and applied 2 times'],
    [[...acknowledged, 2], '2 was refused, and applied 1 times'],
    [[...acknowledged, 40], '40 was never sent, and yet applied'],
  ])('bad history %# is found', (applied, violation) => {
    expect(judge(applied)).toEqual([`Increment ${violation}`]);
  });

  test('a loss is not hidden by a repeat in the same counter', () => {
    expect(judge([...acknowledged.slice(1), 3])).toHaveLength(2);
  });
});

describe('a register', () => {
  // The value n is written from the time 10n to 10n + 5.
  const outcomes: Outcome[] = ['acknowledged', 'acknowledged', 'in doubt', 'acknowledged', 'refused'];
  const writes = outcomes.map((outcome, index) => ({
    outcome,
    start: 10 * index + 10,
    end: 10 * index + 15,
  }));
  const judge = (...reads: number[][]) =>
    registerViolations('It', {
      writes,
      reads: reads.map(([value, start]) => ({ value, start, end: start + 1, through: 'a' })),
    });

  test('may be read as old or new during a write', () => {
    expect(judge([0, 11], [2, 21], [1, 23], [2, 26], [2, 36], [4, 60])).toEqual([]);
  });

  test('may be overwritten late by a write in doubt', () => {
    expect(judge([4, 46], [3, 60])).toEqual([]);
  });

  test.each([
    [[[0, 16]], '0 through a, after 1 was acknowledged'],
    [[[1, 26]], '1 through a, after 2 was acknowledged'],
    [
      [
        [3, 36],
        [3, 46],
      ],
      '3 through a, after 4 was acknowledged',
    ],
    [[[2, 16]], '2 through a, before that was written'],
    [[[9, 60]], '9 through a, before that was written'],
    [[[5, 60]], '5 through a, though that write was refused'],
  ])('bad history %# is found', (reads, violation) => {
    expect(judge(...reads)).toEqual([`It was read as ${violation}`]);
  });
});

test('a plan has as many faults as asked, and a short one has each kind', () => {
  const kindsIn = (seed: number, count: number) =>
    planRounds(seed, count).flatMap(({ change, faults }) =>
      [...(change ? [change] : []), ...faults].map(({ kind }) => kind),
    );
  for (let seed = 1; seed <= 20; seed++) {
    expect(new Set(kindsIn(seed, SHORT_RUN)).size).toBe(SHORT_RUN);
    expect(kindsIn(seed, 200)).toHaveLength(200);
  }
});
