import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { eventually } from '../support/eventually';
import { inSequence, statusItem } from '../support/panels';
import { inWorkspace } from '../support/plan';
import { workbench } from '../support/workbench';

const { debug } = workbench;
const variableIs = (pattern: RegExp, ...path: [...string[], string]) =>
  eventually(async () => assert.match(await debug.variable(...path), pattern));

async function chooseFromMenu(label: string): Promise<void> {
  const item = workbench.page.locator('.monaco-menu .action-item', { hasText: label });
  await item.waitFor();
  // A menu ignores clicks for a moment after it opens.
  await eventually(async () => {
    if (await item.isVisible()) await item.click({ timeout: 1000 });
    assert.equal(await item.count(), 0);
  });
}

describe('going backwards', () => {
  inSequence();

  it('steps back, and shows values inline', async () => {
    await workbench.open('debugger/overrun.asm');
    // F9 does nothing until the extension is active.
    await statusItem().waitFor();
    await debug.toggleBreakpoint('ld a,(mode)');
    await debug.start();
    await debug.pausedAt('ld a,(mode)');
    await variableIs(/^0x00002005/, 'Registers', 'XIX');
    await debug.stepBack();
    await debug.pausedAt('calr clear');
    await variableIs(/^0x00002000 <buffer>/, 'Registers', 'XIX');
    await workbench.page.locator('.view-line', { hasText: /\(mode\).=.0x07/ }).waitFor();
    await debug.continue();
    await debug.pausedAt('ld a,(mode)');
  });

  it('finds who last wrote a byte', async () => {
    await variableIs(/^0x00$/, 'Data', 'mode');
    await workbench.page.locator('.debug-variables [aria-label^="mode, value"] .name').click({ button: 'right' });
    await chooseFromMenu('Break on Value Change');
    await workbench.page.locator('.debug-breakpoints .monaco-list-row', { hasText: 'mode' }).waitFor();
    await workbench.page.locator('.debug-toolbar .action-label[aria-label^="Reverse"]').click();
    await debug.pausedAt('ld (xix+),0');
    await variableIs(/^0x07$/, 'Data', 'mode');
    await workbench.page
      .locator('.call-stack-state-message', { hasText: 'Write of 0x00 over 0x07 at mode, by clear' })
      .waitFor();
  });

  it('follows steps in the Disassembly view', async () => {
    await workbench.command('Open Disassembly View');
    const current = workbench.page.locator('.disassembly-view .monaco-list-row:has(.codicon-debug-stackframe)');
    await eventually(async () => assert.match(await current.innerText(), /ld\s\(xix\+\),0/));
    await current.click();
    await workbench.page.keyboard.press('F10');
    await eventually(async () => assert.match(await current.innerText(), /djnz\sb,clear/));
  });

  it('saves the machine, and opens it again', async () => {
    const file = inWorkspace('debugger/machine.tlcs900-state');
    await workbench.command('TLCS-900: Save Machine State');
    assert.equal(await workbench.acceptPath(/state$/), file);
    await eventually(async () => assert.ok(existsSync(file)));
    await debug.stop();
    await workbench.open('debugger/overrun.asm');
    await workbench.command('TLCS-900: Open Machine State');
    await workbench.page.locator('.quick-input-title', { hasText: 'Open Machine State' }).waitFor();
    await workbench.pick('machine.tlcs900-state');
    await debug.pausedAt('djnz b,clear');
  });
});
