import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { workbench } from '../support/workbench';

describe('the Testing view', () => {
  it('finds a test as it is typed, shows a failure inline, and measures coverage', async () => {
    const { page } = workbench;
    const buttons = page.locator('.editor-instance .testing-run-glyph');
    await workbench.open('testing/clamp.test.asm');
    await eventually(async () => assert.equal(await buttons.count(), 2));
    await workbench.goTo('test_wrong:');
    await page.keyboard.insertText('test_typed: ret\ntest_wrong:');
    await eventually(async () => assert.equal(await buttons.count(), 3));

    await workbench.command('Test: Run Tests with Coverage in Current File');
    await page.locator('.test-error-content-widget', { hasText: 'A == 9, where A = 0x04' }).waitFor();
    await eventually(async () =>
      assert.equal(await page.locator('.testing-run-glyph.codicon-testing-passed-icon').count(), 2),
    );
    await page
      .locator('.monaco-list-row', { hasText: /clamp\.inc/ })
      .filter({ has: page.locator('.test-coverage-bars') })
      .first()
      .waitFor();
  });

  it('does the same for a lone file of C, and debugs a test to its failed assert', async () => {
    const { page } = workbench;
    await workbench.open('c-testing/clamp.test.c');
    await eventually(async () => assert.equal(await page.locator('.editor-instance .testing-run-glyph').count(), 2));
    await workbench.command('Test: Run Tests with Coverage in Current File');
    await page.locator('.test-error-content-widget', { hasText: 'kept == 5' }).waitFor();
    await page.locator('.monaco-list-row:has(.test-coverage-bars)', { hasText: /clamp\.c/ }).waitFor();

    await workbench.goTo('int kept');
    await workbench.command('Test: Debug Test at Cursor');
    await workbench.debug.pausedAt('assert(kept == 5)');
    assert.equal(await workbench.debug.variable('Locals', 'kept'), '4');
  });
});
