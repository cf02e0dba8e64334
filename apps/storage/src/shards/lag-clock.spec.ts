import { LagClock } from './lag-clock';

it('gives the age of the oldest end that has not been reached', () => {
  let applied = 0;
  const clock = new LagClock((ends) => ends.get(0)! <= applied);
  const at = (seconds: number, end: number) => clock.secondsBehind(new Map([[0, end]]), seconds * 1000);
  expect([at(0, 0), at(100, 5), at(101, 9), at(104, 12)]).toEqual([0, 0, 1, 4]);
  applied = 5;
  expect(at(105, 12)).toBe(4);
  applied = 12;
  expect(at(106, 12)).toBe(0);
});
