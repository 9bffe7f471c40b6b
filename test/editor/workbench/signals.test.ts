import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import type { FrameLocator } from 'playwright-core';
import { removeFile } from '../../../host/files/disk';
import { eventually } from '../support/eventually';
import { inSequence, showPanel } from '../support/panels';
import { workbench } from '../support/workbench';

describe('the Signals panel', () => {
  let panel: FrameLocator;
  inSequence();
  const expectReading = (label: string, value: string) =>
    eventually(async () => assert.equal(await panel.locator(`[data-label="${label}"] b`).innerText(), value));
  const expectWords = (signal: string, texts: string[]) =>
    eventually(async () =>
      assert.deepEqual(await panel.locator(`#signal-${signal} .word title`).allTextContents(), texts),
    );

  async function exported(): Promise<string> {
    await panel.getByRole('button', { name: 'Export as VCD' }).click();
    const file = await workbench.acceptPath(/signals\/signals\.vcd$/);
    const text = await eventually(() => {
      const text = readFileSync(file, 'utf8');
      assert.match(text, /enddefinitions/);
      return text;
    });
    removeFile(file);
    return text;
  }

  it("shows what led to a breakpoint, with a PWM's period and duty", async () => {
    await workbench.open('signals/buses.asm');
    await workbench.debug.toggleBreakpoint('ld a,0A0h');
    await workbench.debug.start();
    await workbench.debug.pausedAt('ld a,0A0h');
    panel = await showPanel('Signals');
    await panel.locator('#signal-PM1 .name').click();
    // 200 and 50 counts of 8 clocks, at 10 MHz.
    await expectReading('Period', '160 µs');
    await expectReading('Duty', '25%');
  });

  it('moves its cursors from edge to edge by keyboard', async () => {
    const press = async (key: string, cursor: string) => {
      const before = await panel.locator(`[data-label="${cursor}"]`).allInnerTexts();
      await panel.locator('.signals').press(key);
      await eventually(async () =>
        assert.notDeepEqual(await panel.locator(`[data-label="${cursor}"]`).allInnerTexts(), before),
      );
    };
    await press('a', 'A');
    await press('Shift+ArrowRight', 'A');
    await press('b', 'B');
    await expectReading('Δ', '120 µs');
    await panel.locator('.signals').press('Escape');
  });

  it('decodes new bytes, and takes them away at a step back', async () => {
    await workbench.debug.stepOver();
    await workbench.debug.pausedAt('calr address');
    await workbench.debug.stepOver();
    await workbench.debug.pausedAt('(SBIDBR),12h');
    await panel.getByRole('button', { name: 'Show All' }).click();
    await expectWords('PV6', ['Start', 'Write 50H']);
    await workbench.debug.stepBack();
    await expectWords('PV6', []);
  });

  it('adds a pin from the picker, and exports a VCD file', async () => {
    await panel.getByRole('button', { name: 'Choose Signals' }).click();
    await panel.locator('.picker input').fill('TB0OUT');
    await panel.locator('.picker input').press('Enter');
    await panel.locator('.picker input').press('Escape');
    await panel.locator('#signal-PP6').waitFor();
    assert.match(await exported(), /\$var wire 1 \w+ PP6 /);
  });

  it('goes on recording while it is covered, and exports after Stop', async () => {
    const edgesIn = (vcd: string) => vcd.match(/^#/gm)!.length;
    const before = edgesIn(await exported());
    await workbench.command('Debug Console: Focus on Debug Console View');
    await workbench.debug.toggleBreakpoint('done:');
    await workbench.debug.continue();
    await workbench.debug.pausedAt('done:');
    // An ended program has no history to replay, so what shows now was recorded.
    await workbench.debug.stop();
    panel = await showPanel('Signals');
    await panel.getByText('The program has ended').waitFor();
    await panel.getByRole('button', { name: 'Show All' }).click();
    await panel.locator('#signal-PV6 .word title', { hasText: 'Write 50H' }).waitFor({ state: 'attached' });
    assert.ok(edgesIn(await exported()) > before);
  });
});
