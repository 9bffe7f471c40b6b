import assert from 'node:assert/strict';
import type { FrameLocator } from 'playwright-core';
import { eventually } from '../support/eventually';
import { debugProgram, focusSource, inSequence, LcdPanel, showPanel, terminalText } from '../support/panels';
import { workbench } from '../support/workbench';

describe("the panels' layout", () => {
  let signals: FrameLocator;
  let peripherals: FrameLocator;
  inSequence();
  const breakpointRow = () =>
    workbench.page.locator('.debug-breakpoints .monaco-list-row', { hasText: 'Access to WDMOD' });
  const pictureWidth = async () => (await (await LcdPanel.showing()).canvas.boundingBox())!.width;

  it('keeps the picture in view beside the Board, in a small window too', async () => {
    await debugProgram('demo/main.asm');
    await LcdPanel.showing();
    await (await showPanel('Board')).getByRole('button', { name: 'Key 1' }).waitFor();
    await workbench.inWindowOf(800, 700, async () => {
      await eventually(async () => assert.ok((await pictureWidth()) < 320));
      await workbench.screenshot('layout-small');
      assert.ok((await pictureWidth()) >= 160);
    });
  });

  it('shows all four at once', async () => {
    await workbench.showPanels();
    signals = await workbench.webview('Signals');
    peripherals = await workbench.webview('Peripherals');
    await signals.locator('#signal-INTTA1').waitFor();
    await peripherals.getByText('8-bit timers', { exact: true }).waitFor();
    await (await workbench.webview('Board')).getByRole('button', { name: 'Key 1' }).waitFor();
    assert.ok((await pictureWidth()) >= 240);
    await workbench.screenshot('layout-all');
  });

  it('lists a breakpoint from a panel in the Breakpoints view, where it can be removed', async () => {
    await workbench.command('Run and Debug: Focus on Breakpoints View');
    await peripherals.getByPlaceholder('Search registers').last().fill('WDMOD');
    const row = peripherals.locator('[id="WDT/WDMOD"] > :first-child');
    for (const name of [/^Pin/, /^Break/]) {
      await row.hover();
      await row.getByRole('button', { name }).click();
    }
    await breakpointRow().click();
    await peripherals.getByRole('button', { name: 'Remove breakpoint: Access to WDMOD' }).waitFor();
    await workbench.command('Remove All Breakpoints');
    await peripherals.getByRole('button', { name: 'Remove breakpoint' }).waitFor({ state: 'detached' });
    await peripherals.getByPlaceholder('Search registers').last().fill('');
  });

  it("removes TXD0's row, for this program only", async () => {
    const row = signals.locator('#signal-P90');
    await signals.getByRole('button', { name: 'Choose Signals' }).click();
    const search = signals.locator('.picker input');
    await search.fill('TXD0');
    // It has a row already if the history was short enough to replay the greeting.
    if ((await row.count()) === 0) await search.press('Enter');
    await row.waitFor({ state: 'attached' });
    await search.press('Enter');
    await row.waitFor({ state: 'detached' });
    await search.press('Escape');
  });

  it('zooms Signals after Stop', async () => {
    await workbench.debug.stop();
    await signals.getByText('The program has ended').waitFor();
    const wave = () => signals.locator('#signal-INTTA1 .line').getAttribute('d');
    const before = await wave();
    await signals.getByRole('button', { name: 'Show All' }).click();
    await eventually(async () => assert.notEqual(await wave(), before));
    await workbench.screenshot('layout-stopped');
  });

  it('runs the last program from a panel, and keeps the pins of one that was closed', async () => {
    await workbench.page.locator('.tab', { hasText: 'Peripherals' }).click({ button: 'middle' });
    await signals.getByRole('button', { name: 'Start Debugging' }).click();
    await signals.getByText('The program has ended').waitFor({ state: 'detached' });
    await (await showPanel('Peripherals')).locator('[id="Pinned/WDMOD"]').waitFor();
  });

  it('divides the serial text at a restart', async () => {
    await workbench.command('TLCS-900: Show Serial Terminal');
    await workbench.page.locator('.terminal-wrapper.active .xterm.focus').waitFor();
    await focusSource();
    await workbench.command('Debug: Restart');
    await eventually(async () => assert.match(await terminalText(), /has been restarted[^]*Hello from/));
  });

  it('shows the keypad of a program that uses it, and the bytes that were sent before Signals opened', async () => {
    await workbench.reset();
    await debugProgram('keypad-melody/main.asm');
    await (await workbench.webview('Board')).getByRole('button', { name: 'Key 1' }).waitFor();
    await workbench.debug.stop();
    await debugProgram('hello/main.asm');
    await eventually(async () => assert.match(await terminalText(), /Hello, world/));
    signals = await showPanel('Signals');
    await signals.locator('#signal-P90').waitFor();
    await signals.getByRole('button', { name: 'Show All' }).click();
    await eventually(async () =>
      assert.equal(await signals.locator('#signal-P90 .word').count(), 'Hello, world!\r\n'.length),
    );
    await workbench.screenshot('layout-hello');
  });
});
