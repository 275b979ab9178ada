import { Unhurried } from '../../libs/commands/src/queues/unhurried.js';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

it('acts at once on a lone request, and folds those that follow into one more act', () => {
  const act = jest.fn();
  const unhurried = new Unhurried(100, 300, act);
  for (let request = 0; request < 5; request++) unhurried.request();
  jest.advanceTimersByTime(99);
  expect(act).toHaveBeenCalledTimes(1);
  jest.advanceTimersByTime(1000);
  expect(act).toHaveBeenCalledTimes(2);

  unhurried.request();
  expect(act).toHaveBeenCalledTimes(3);
  unhurried.request();
  unhurried.flush();
  expect(act).toHaveBeenCalledTimes(4);
});

it('draws an interval out while requests are dense, and ends it soon after they stop', () => {
  const times: number[] = [];
  const start = Date.now();
  const unhurried = new Unhurried(100, 300, () => times.push(Date.now() - start));
  for (let time = 0; time < 450; time += 10) {
    unhurried.request();
    jest.advanceTimersByTime(10);
  }
  jest.advanceTimersByTime(1000);
  expect(times).toEqual([0, 300, 475]);
});
