import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { workbench } from '../support/workbench';

const { debug } = workbench;

describe('F5 with no launch.json', () => {
  it('debugs the unsaved text of a file that another extension owns', async () => {
    await workbench.open('shell/claimed.asm');
    await workbench.page.locator('[id="status.editor.mode"]', { hasText: 'Other Assembler' }).waitFor();
    await workbench.goTo('1234h');
    await workbench.page.keyboard.insertText('4320h');
    await debug.toggleBreakpoint('inc 1,xwa');
    await debug.start();
    await debug.pausedAt('inc 1,xwa');
    await debug.stepOver();
    await debug.pausedAt('jr done');
    await eventually(async () => assert.match(await debug.variable('Registers', 'XWA'), /4321/));
    assert.match(await debug.hover('xix', '(xix+4)'), /5A/i);
    await debug.stop();
  });

  it('opens Problems when the source does not assemble, and lists the error once', async () => {
    await workbench.open('shell/broken.asm');
    await workbench.page.locator('.squiggly-error').waitFor();
    await workbench.page.keyboard.press('F5');
    await eventually(async () => {
      const problems = await workbench.problems();
      assert.equal(problems.filter((text) => /nowhere/.test(text)).length, 1);
    });
  });
});
