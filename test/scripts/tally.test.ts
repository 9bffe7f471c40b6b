import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { afterRetry, describeSkipped, describeTally, sum, tallyOf } from '../../scripts/support/tally';
import { temporaryFolder } from '../support/cli';

test('a test that passes only when it runs again is counted and shown as flaky', () => {
  const total = sum([{ passed: 10, failed: 0 }, afterRetry(2, { passed: 4, failed: 1 })]);
  expect(describeTally(total)).toBe('13 passed, 1 failed, 1 flaky');
});

test('skipped tests are named, and a suite that runs none has failed', async () => {
  const file = join(temporaryFolder(), 'report.json');
  const assertionResults = [{ fullName: 'over a pty', status: 'skipped', meta: { need: 'socat' } }];
  const report = { numPassedTests: 0, numFailedTests: 0, testResults: [{ name: '/a/b.test.ts', assertionResults }] };
  const tally = sum([await tallyOf(file, async () => (writeFileSync(file, JSON.stringify(report)), true))]);
  expect(describeSkipped(tally) + describeTally(tally)).toBe(
    'Skipped: b.test.ts: over a pty (needs socat)\n0 passed, 1 failed, 1 skipped',
  );
});
