import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { debugProgram, focusSource, inSequence, LcdPanel, showPanel, statusItem } from '../support/panels';
import { workbench } from '../support/workbench';

const isPainted = (colour: number[]) => Math.max(...colour) > 100;

/** Runs in a page: puts a spectrum analyser on whatever it sends to the speakers. */
function listenIn() {
  const { connect } = AudioNode.prototype;
  let analyser;
  AudioBufferSourceNode.prototype.connect = function (destination) {
    analyser ??= new AnalyserNode(this.context, { fftSize: 16384, smoothingTimeConstant: 0 });
    if (destination === this.context.destination) connect.call(this, analyser);
    return connect.call(this, destination);
  };
  window.loudestHz = () => {
    const levels = new Float32Array(analyser.frequencyBinCount);
    analyser.getFloatFrequencyData(levels);
    return (levels.indexOf(Math.max(...levels)) * analyser.context.sampleRate) / analyser.fftSize;
  };
}

describe('the panels', () => {
  let lcd: LcdPanel;
  inSequence();
  const paintedAt = async (...points: [number, number][]) => (await lcd.colours(...points)).map(isPainted);
  const expectPaint = (point: [number, number], painted = true) =>
    eventually(async () => assert.deepEqual(await paintedAt(point), [painted]));

  it('paints the pixels that the mouse draws over, and no others', async () => {
    await debugProgram('touch-paint/main.asm');
    lcd = await LcdPanel.showing();
    await lcd.stroke(
      [
        [60, 80],
        [260, 180],
      ],
      expectPaint,
    );
    assert.deepEqual(await paintedAt([110, 105], [160, 130], [210, 155]), [true, true, true]);
    assert.deepEqual(await paintedAt([160, 122], [160, 138], [52, 76], [268, 184]), [false, false, false, false]);
  });

  it('follows the selected session when a second program starts, and takes a key to its firmware and its tone to the speakers', async () => {
    await focusSource();
    await workbench.open('keypad-melody/main.asm');
    await workbench.command('TLCS-900: Debug Program');
    const select = async (index: number, program: string) => {
      await workbench.page.locator('.debug-call-stack .session').nth(1).waitFor();
      await workbench.page.locator('.debug-call-stack .session .name').nth(index).click();
      await statusItem().getByText(program).waitFor();
    };
    await workbench.command('Run and Debug: Focus on Call Stack View');
    await select(1, 'keypad-melody');
    await (await workbench.webview('LCD: keypad-melody')).getByText('LCDCTL0.START is 0').waitFor();

    const board = await showPanel('Board');
    const firstKey = board.getByRole('button', { name: 'Key 1' });
    await firstKey.evaluate(listenIn);
    await firstKey.focus();
    await workbench.page.keyboard.down('5');
    await board.getByRole('img', { name: 'led0: on' }).waitFor();
    // 32768 / (2 * 35 + 4), the generator's nearest to 440 Hz.
    await board.getByText('443 Hz tone').waitFor();
    await eventually(async () => assert.ok(Math.abs((await firstKey.evaluate(() => window.loudestHz())) - 443) < 3));
    await workbench.page.keyboard.up('5');
    await board.getByRole('img', { name: 'led0: off' }).waitFor();

    await select(0, 'touch-paint');
    lcd = await LcdPanel.showing('LCD: touch-paint');
    await expectPaint([160, 130]);
  });

  it('starts afresh at a restart', async () => {
    await workbench.command('Debug: Restart');
    await expectPaint([160, 130], false);
    await lcd.stroke([[200, 100]], expectPaint);
  });

  it('comes back after a window reload, with its settings', async () => {
    await lcd.frame.getByRole('button', { name: 'Show Display RAM' }).click();
    await workbench.reload();
    for (const title of ['LCD', 'Board'])
      await (await workbench.webview(title)).getByText('No program is running').waitFor();
    await focusSource();
    await debugProgram('touch-paint/main.asm');
    lcd = await LcdPanel.showing();
    await lcd.frame.getByRole('button', { name: 'Show Display RAM', pressed: true }).waitFor();
    assert.equal(await workbench.page.locator('.tab', { hasText: 'LCD' }).count(), 1);
  });
});
