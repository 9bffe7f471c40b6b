import { expect, test } from 'vitest';
import { afterRetry, describeTally, sum } from '../../scripts/support/tally';

test('a test that passes only when it runs again is counted and shown as flaky', () => {
  const total = sum([{ passed: 10, failed: 0 }, afterRetry(2, { passed: 4, failed: 1 })]);
  expect(describeTally(total)).toBe('13 passed, 1 failed, 1 flaky');
});
