import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import type { FrameLocator } from 'playwright-core';
import { focusSource, inSequence, showPanel } from '../support/panels';
import { inWorkspace } from '../support/plan';
import { workbench } from '../support/workbench';

describe('the Boot Download panel', () => {
  let panel: FrameLocator;
  inSequence();
  const press = (name: string) => panel.getByRole('button', { name, exact: true }).click();
  const choose = async (field: string, option: string) => {
    const select = panel.locator(`[data-field="${field}"]`);
    await select.click();
    await select.getByRole('option', { name: option }).click();
  };

  it('downloads into the emulator, which stops at a breakpoint', async () => {
    await workbench.open('boot/count.asm');
    await workbench.debug.toggleBreakpoint('inc 1,xwa');
    panel = await showPanel('Boot Download');
    await panel.getByText('003000H-003008H').waitFor();
    await choose('Baud', '38400 bps');
    await press('Download');
    await workbench.debug.pausedAt('inc 1,xwa');
    await panel.getByText('Downloaded 9 bytes, and started them at 003000H').waitFor();
    assert.equal(await panel.locator('.steps li.done').count(), 5);
    assert.match(await panel.getByRole('log').innerText(), /38400/);
    assert.match(await workbench.debug.variable('Registers', 'XWA'), /1234/);
  });

  it('asks before it writes flash, and can be cancelled', async () => {
    await focusSource();
    await workbench.open('boot/large.asm');
    await panel.getByText('FFFF00H-FFFF03H').waitFor();
    await press('Download');
    await press('Write Flash');
    await panel.locator('.steps li.done').first().waitFor();
    await press('Cancel');
    await panel.getByText('The download was cancelled.').waitFor();
  });

  it('says what to check after a failure, and remembers its settings', async () => {
    await choose('Crystal', '6 MHz');
    await press('Download');
    await press('Write Flash');
    await panel.getByRole('alert').getByText('38400 bps only with 10 MHz').waitFor();
    await workbench.page.locator('.tab', { hasText: 'Boot Download' }).click({ button: 'middle' });
    await focusSource();
    panel = await showPanel('Boot Download');
    await panel.getByText('38400 bps needs a 10 MHz crystal.').waitFor();
    await choose('Crystal', "The project's");
  });

  it('asks where a raw binary starts, and downloads it there over USB', async () => {
    // INC 1,XWA; JR to it.
    writeFileSync(inWorkspace('boot/loop.bin'), Uint8Array.of(0xe8, 0x61, 0x68, 0xfc));
    await press('Look for Ports Again');
    await panel.locator('[data-field="Program"]').click();
    await panel.getByRole('option', { name: 'boot/loop.bin' }).click();
    await panel.getByText('A raw binary does not say where it starts').waitFor();
    await panel.locator('[data-field="Address"] input').fill('4000h');
    await panel.locator('[data-field="Address"] input').press('Enter');
    await panel.getByText('004000H-004003H').waitFor();
    await choose('Target', 'Emulator, over USB');
    await press('Download');
    await panel.getByText(/Downloaded \d+ bytes, and started them at 004000H/).waitFor();
  });
});
