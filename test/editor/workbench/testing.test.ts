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
});
