import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { eventually } from '../support/eventually';
import { inSequence, LcdPanel, showPanel, statusItem, terminalText } from '../support/panels';
import { inWorkspace } from '../support/plan';
import { workbench } from '../support/workbench';

const { debug } = workbench;

describe('the demo, from F5 to the LCD', () => {
  let lcd: LcdPanel;
  inSequence();

  it('stops at a breakpoint, steps, and explains an SFR', async () => {
    await workbench.open('demo/main.asm');
    await statusItem().waitFor();
    await debug.toggleBreakpoint('ld (TA01MOD),43h');
    await debug.start();
    await debug.pausedAt('ld (TA01MOD),43h');
    await debug.stepOver();
    await debug.pausedAt('ld (TA0REG)');
    assert.match(await debug.hover('TA01MOD', '(TA01MOD),43h'), /^0x43/);
    await workbench.page.locator('.debug-hover-widget').getByText('16-bit timer').waitFor();
    await statusItem()
      .getByText(/80 MHz .* paused/)
      .waitFor();
    assert.equal(await workbench.page.locator('.tab', { hasText: 'LCD' }).count(), 0);
    await workbench.screenshot('story-paused');
  });

  it('continues, and draws on the LCD panel, which leaves the focus in the source', async () => {
    await workbench.page.keyboard.press('Escape');
    await workbench.page.keyboard.press('F5');
    lcd = await LcdPanel.showing();
    assert.equal(await workbench.page.locator('.editor-group-container.active .monaco-editor.focused').count(), 1);
    // The title is in dots of five pixels from (14, 25): the bar and the stem of its T, and the sky beside the stem.
    await eventually(async () => {
      const colours = await lcd.colours([14, 25], [34, 25], [24, 50], [14, 50], [34, 50]);
      assert.deepEqual(
        colours.map((colour) => Math.max(...colour) > 160),
        [true, true, true, false, false],
      );
    });
    const before = await lcd.fingerprint();
    await eventually(async () => assert.notEqual(await lcd.fingerprint(), before));
    assert.match(await lcd.frame.locator('.facts').innerText(), /320 × 240\s+TFT 64K colours, 16 bpp\s+60\.0 Hz/);
    await workbench.screenshot('story-running');
  });

  it('saves the picture as a PNG of its own size', async () => {
    await lcd.frame.getByRole('button', { name: 'Save as PNG' }).click();
    await workbench.acceptPath(/demo.lcd\.png$/);
    const { width, height, data } = await eventually(() => PNG.sync.read(readFileSync(inWorkspace('demo/lcd.png'))));
    const isLit = (x, y) => Math.max(...data.subarray(4 * (y * width + x)).subarray(0, 3)) > 160;
    assert.deepEqual([width, height, isLit(24, 50), isLit(14, 50)], [320, 240, true, false]);
  });

  it('greets in the serial terminal, and echoes what is typed', async () => {
    await eventually(async () => assert.match(await terminalText(), /Hello from the TMP92CZ26A/));
    await workbench.page.locator('.terminal-wrapper.active').click();
    await workbench.page.keyboard.type('ping <b>');
    await eventually(async () => assert.match(await terminalText(), /ping <b>/));
  });

  it('changes the interrupt rate when a timer field is edited, and shows the LCD again afterwards', async () => {
    const peripherals = await showPanel('Peripherals');
    await peripherals.getByPlaceholder('Search registers').last().fill('TA01MOD');
    await peripherals.getByText(/INTTA1 every 10\.0 ms/).waitFor();
    await peripherals.getByText('TA0CLK', { exact: true }).click();
    await peripherals.locator('.code', { hasText: 'fSYS/32' }).click();
    await peripherals.getByText(/INTTA1 every 2\.50 ms/).waitFor();

    await workbench.command('TLCS-900: Show LCD');
    lcd = await LcdPanel.showing();
    assert.ok(Math.max(...(await lcd.colours([24, 50]))[0]) > 160);
  });

  it('breaks when a pixel is written, until that breakpoint is removed', async () => {
    await lcd.canvas.press('ArrowDown');
    for (let steps = 0; steps < 9; steps++) await lcd.canvas.press('Shift+ArrowDown');
    // 16 bits a pixel from 020000H.
    await lcd.frame.getByText(/160, 211[^]* at 0410C0H/).waitFor();
    await lcd.frame.getByRole('button', { name: 'Break on write' }).click();
    await statusItem()
      .getByText(/paused/)
      .waitFor();
    await workbench.screenshot('story-pixel');
    await lcd.frame.getByRole('button', { name: 'Remove breakpoint: Write to pixel (160, 211)' }).click();
    await debug.continue();
    await statusItem()
      .getByText(/real time/)
      .waitFor();
  });
});
