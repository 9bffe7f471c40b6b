import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { eventually } from '../support/eventually';
import { inWorkspace } from '../support/plan';
import { workbench } from '../support/workbench';

describe("a part of the user's", () => {
  const restart = () => workbench.page.locator('.debug-toolbar .action-label[aria-label^="Restart"]').click();

  it('shows its widgets by itself, takes the slider, and steps back', async () => {
    await workbench.open('parts/main.asm');
    await workbench.debug.toggleBreakpoint('the level');
    await workbench.debug.start();
    await workbench.debug.pausedAt('the level');
    const board = await workbench.webview('Board');
    await board.getByRole('slider', { name: 'level' }).fill('65');
    await board.getByText('65 %').waitFor();
    await workbench.debug.stepOver();
    await workbench.debug.pausedAt('the letter');
    await workbench.debug.stepOver();
    await board.getByRole('img', { name: 'words: <b>A', exact: true }).waitFor();
    const isLit = (x: number) =>
      board
        .getByRole('img', { name: 'bar' })
        .evaluate((bar, x) => bar.getContext('2d').getImageData(x, 0, 1, 1).data[0] > 0, x);
    assert.deepEqual([await isLit(64), await isLit(65)], [true, false]);
    await workbench.screenshot('parts-widgets');
    await workbench.debug.stepBack();
    await board.getByRole('img', { name: 'words: <b>', exact: true }).waitFor();
  });

  it('stops at its line when it throws, and is read again by Restart', async () => {
    const file = inWorkspace('parts/gauge.mjs');
    const text = readFileSync(file, 'utf8');
    writeFileSync(file, text.replace('return state.level;', 'return stat.level;'));
    await restart();
    await workbench.debug.pausedAt('the level');
    await workbench.debug.continue();
    await workbench.debug.pausedAt('return stat.level');
    await workbench.page.locator('.call-stack-state-message', { hasText: 'stat is not defined' }).waitFor();
    await workbench.screenshot('parts-exception');

    writeFileSync(file, text.replace('level: 10', 'level: 33'));
    await restart();
    await workbench.debug.pausedAt('the level');
    await (await workbench.webview('Board')).getByText('33 %').waitFor();
    writeFileSync(file, text);
    await workbench.debug.stop();
  });

  it('can be started from a template, whose members the editor completes', async () => {
    await workbench.open('parts/main.asm');
    await workbench.command('TLCS-900: New Board Part...');
    await workbench.answer('fresh');
    await workbench.page.locator('.monaco-editor.focused[data-uri$="/fresh.mjs"]').waitFor();
    await workbench.goTo('board.readout');
    await workbench.page.keyboard.press('End');
    await workbench.page.keyboard.type(' board.');
    await eventually(async () => {
      await workbench.page.keyboard.press('Escape');
      await workbench.page.keyboard.press('Control+Space');
      await workbench.page.locator('.suggest-widget', { hasText: 'analogue' }).waitFor({ timeout: 3000 });
    });
    await workbench.screenshot('parts-completion');
    // A syntax error would stay in Problems for the tests that follow.
    await workbench.page.keyboard.type('name;');
    await workbench.page.keyboard.press('Escape');
  });
});
