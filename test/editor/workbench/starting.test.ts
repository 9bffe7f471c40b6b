import assert from 'node:assert/strict';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { eventually } from '../support/eventually';
import { focusSource, inSequence, statusItem } from '../support/panels';
import { inWorkspace } from '../support/plan';
import { workbench } from '../support/workbench';

const { debug } = workbench;

describe('a session that is started from the project file', () => {
  inSequence();

  it('stops in the source, and shows operands as the instruction means them', async () => {
    await workbench.open('starting/main.asm');
    await debug.toggleBreakpoint('inc 1,wa');
    await workbench.open('starting/tlcs900.json');
    await debug.start();
    await debug.pausedAt('inc 1,wa');
    await workbench.lines('word(total) = 0x1234').waitFor();
    assert.match(await debug.hover('c,', 'jr c,next'), /^(0x)?1$/);
  });

  it('follows lines that are added meanwhile, and offers a restart', async () => {
    const { page } = workbench;
    await workbench.command('TLCS-900: Save Machine State');
    await workbench.acceptPath(/state$/);
    await eventually(() => assert.ok(existsSync(inWorkspace('starting/machine.tlcs900-state'))));

    await focusSource();
    await page.keyboard.press('Control+Home');
    await page.keyboard.press('ArrowDown');
    await page.keyboard.insertText('\tnop\n; one\n; two\n');
    await workbench.lines('; two').waitFor();
    await debug.toggleBreakpoint('done:');
    await debug.continue();
    await debug.pausedAt('done:');
    await workbench.notification('main.asm has changed', 'Restart');
    await debug.pausedAt('inc 1,wa');
    await eventually(async () => assert.match(await debug.variable('Registers', 'PC'), /3008/));
  });

  it('turns to a state that is opened while it is paused, and can be turned back to', async () => {
    await workbench.command('TLCS-900: Open Machine State');
    await workbench.page.locator('.quick-input-list').getByText('..', { exact: true }).waitFor();
    await workbench.answer(inWorkspace('starting/machine.tlcs900-state'));
    await statusItem().getByText('machine.tlcs900-state').waitFor();
    await eventually(async () => assert.match(await debug.variable('Registers', 'PC'), /3007/));
    await workbench.screenshot('starting-state');
    await debug.stepOver();
    await debug.pausedAt('ld bc,wa');
    await workbench.page.locator('.debug-call-stack .session .name').first().click();
    await eventually(async () => assert.match(await debug.variable('Registers', 'PC'), /3008/));
  });

  it("keeps a profile's figures on their lines through edits", async () => {
    await workbench.command('TLCS-900: Start Profiling');
    await debug.continue();
    await debug.pausedAt('done:');
    await workbench.command('TLCS-900: Stop Profiling');
    await eventually(async () => assert.match(await workbench.marginOf('ld bc,wa'), /%/));
    await focusSource();
    await workbench.goTo('ld bc,wa');
    await workbench.page.keyboard.press('Control+Shift+Enter');
    await workbench.page.keyboard.insertText('; three');
    await eventually(async () => {
      assert.match(await workbench.marginOf('ld bc,wa'), /%/);
      assert.doesNotMatch(await workbench.marginOf('; three'), /%/);
    });
    await workbench.screenshot('starting-profile');
    await workbench.page.locator('.statusbar-item', { hasText: 'Profile (estimated times)' }).click();
  });
});

describe('a raw binary', () => {
  it('is started with F5 at the address that is asked for, and stops in the disassembly', async () => {
    await workbench.reset();
    mkdirSync(inWorkspace('raw'), { recursive: true });
    // NOP, LD A,5AH, and an opcode that does not exist.
    writeFileSync(inWorkspace('raw/code.bin'), Uint8Array.of(0x00, 0x21, 0x5a, 0x1f, 0x00, 0x00));
    await workbench.page.locator('.explorer-folders-view').getByText('raw', { exact: true }).click();
    await workbench.page.locator('.explorer-folders-view').getByText('code.bin').click();
    await workbench.page.locator('.tab.active', { hasText: 'code.bin' }).waitFor();
    await workbench.page.keyboard.press('F5');
    await workbench.page.getByText('Load Address of code.bin').waitFor();
    await workbench.answer('4000h');
    await workbench.page
      .locator('.disassembly-view')
      .getByText(/ld\s+a,/i)
      .first()
      .waitFor();
    assert.match(await debug.variable('Registers', 'PC'), /4003/);
    await workbench.screenshot('starting-raw');
  });
});

describe('completion in the project file', () => {
  const offeredAt = async (before: string, after: string, wanted: string) => {
    const { page } = workbench;
    await page.keyboard.press('Control+a');
    await page.keyboard.insertText(before + after);
    for (let left = after.length; left > 0; left--) await page.keyboard.press('ArrowLeft');
    await eventually(async () => {
      await page.keyboard.press('Escape');
      await page.keyboard.press('Control+Space');
      await page.locator('.suggest-widget.visible .label-name', { hasText: wanted }).first().waitFor({ timeout: 3000 });
    });
  };

  it('has the names of files, and every type of part', async () => {
    await workbench.reset();
    await workbench.open('starting/tlcs900.json');
    await offeredAt('{"sources": ["', '"]}', 'main.asm');
    await offeredAt('{"board": {"parts": {"a": {"type": "l', '"}}}}', 'led');
    await offeredAt('{"board": {"parts": {"a": {"typ', '"}}}}', 'type');
    await workbench.page.keyboard.press('Enter');
    await workbench.lines('"type"').waitFor();
    assert.equal(await workbench.lines('nor-flash').count(), 0);
  });
});
