// The scenes of scripts/screenshots.ts.
import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/support/processes';
import { eventually } from './support/eventually';
import { debugProgram, focusSource, LcdPanel, showPanel, terminalText } from './support/panels';
import { inWorkspace } from './support/plan';
import { workbench } from './support/workbench';

const SCENE_MS = 300_000;

const SETTINGS = {
  'editor.minimap.enabled': false,
  'editor.stickyScroll.enabled': false,
  'editor.inlayHints.enabled': 'off',
  'editor.fontSize': 13,
  'editor.colorDecorators': false,
  'editor.scrollbar.horizontal': 'hidden',
  'editor.occurrencesHighlight': 'off',
  'breadcrumbs.enabled': false,
  'debug.inlineValues': 'off',
  'window.title': 'examples',
};

const { debug } = workbench;

async function publish(name: string): Promise<void> {
  const { page } = workbench;
  assert.equal(await page.locator('.notification-toast:visible').count(), 0, 'A notification is showing');
  await page.screenshot({ path: join(root, 'docs/screenshots', `${name}.png`), animations: 'disabled' });
}

async function dragFrom(x: number, y: number, toX: number, toY: number): Promise<void> {
  const { mouse } = workbench.page;
  await mouse.move(x, y);
  await mouse.down();
  await mouse.move(toX, toY, { steps: 3 });
  await mouse.up();
}

/** Webviews take a theme a moment after the window does. */
async function inEachTheme(name: string, title: string, published: string): Promise<void> {
  const classes = { dark: 'vscode-dark', light: 'vscode-light', 'high-contrast': 'vscode-high-contrast' };
  for (const theme of ['dark', 'light', 'high-contrast'] as const) {
    if (theme !== 'dark') await workbench.theme(theme);
    await (await workbench.webview(title)).locator(`body.${classes[theme]}`).waitFor();
    await workbench.page.mouse.move(0, 0);
    await workbench.screenshot(`${name}-${theme}`);
    if (theme === published) await publish(name);
  }
}

const boxOf = async (selector: string) => (await workbench.page.locator(selector).last().boundingBox())!;

async function setPanelTop(top: number): Promise<void> {
  const { x, y } = await boxOf('.part.panel');
  await dragFrom(x + 300, y, x + 300, top);
}

/** Moves the left edge of an editor group. The last group is -1. */
async function setGroupLeft(index: number, left: number): Promise<void> {
  const { x } = (await workbench.page.locator('.editor-group-container').nth(index).boundingBox())!;
  await dragFrom(x, 400, left, 400);
}

/** Leaves the bottom panel a few lines, and the source more room than the LCD. */
async function favourSource(): Promise<void> {
  await setPanelTop(695);
  await setGroupLeft(-1, 945);
}

describe('screenshots', function () {
  this.timeout(SCENE_MS);

  before(() => {
    mkdirSync(inWorkspace('.vscode'), { recursive: true });
    writeFileSync(inWorkspace('.vscode/settings.json'), JSON.stringify(SETTINGS));
  });

  it('c', async () => {
    const { page } = workbench;
    await workbench.open('c-lcd/gem.c');
    await debug.start();
    await eventually(async () => assert.match(await terminalText(), /pictures a second/), SCENE_MS / 2);
    await LcdPanel.showing();
    // In the title bar, the toolbar covers nothing. It stays there for the other scenes.
    const grip = await boxOf('.debug-toolbar .drag-area');
    await dragFrom(grip.x + 8, grip.y + 10, 70, 12);
    await workbench.command('Run and Debug: Focus on Variables View');
    for (const title of [/^Watch/, /^Breakpoints/]) await page.locator('.pane-header', { hasText: title }).click();
    await favourSource();
    const stack = (await page.locator('.pane-header', { hasText: 'Call Stack' }).boundingBox())!;
    await dragFrom(stack.x + 100, stack.y, stack.x + 100, 600);
    await focusSource();
    await debug.toggleBreakpoint('return pixel_of(');
    await debug.pausedAt('return pixel_of(');
    await debug.variable('Locals', 'face', 'x');
    await debug.variable('Locals', 'colour', 'red');
    await workbench.goTo('return pixel_of(');
    await page.keyboard.press('Home');
    for (let lines = 0; lines < 14; lines++) await page.keyboard.press('Control+ArrowUp');
    await page.mouse.move(0, 0);
    await publish('c');
    await dragFrom(stack.x + 100, 600, stack.x + 100, 450);
  });

  it('debugging', async () => {
    const { page } = workbench;
    await workbench.reset();
    await debugProgram('demo/main.asm');
    await LcdPanel.showing();
    await workbench.command('Run and Debug: Focus on Variables View');
    await favourSource();
    await page.locator('.terminal-wrapper.active').click();
    await page.keyboard.type('Hello, little chip');
    await eventually(async () => assert.match(await terminalText(), /little chip/));
    await focusSource();
    await debug.toggleBreakpoint('ld (hundredths),a');
    await debug.pausedAt('ld (hundredths),a');
    for (let lines = 0; lines < 8; lines++) await page.keyboard.press('Control+ArrowUp');
    await debug.variable('Registers', 'XWA');

    await debug.hover('TA01MOD', '(TA01MOD),43h');
    await page.locator('.debug-hover-widget').getByText('16-bit timer').waitFor();
    await publish('debugging');
  });

  it('peripherals', async () => {
    await workbench.command('Remove All Breakpoints');
    await workbench.command('View: Toggle Panel Visibility');
    await workbench.command('View: Toggle Primary Side Bar Visibility');
    await debug.continue();
    const peripherals = await showPanel('Peripherals');
    await setGroupLeft(1, 440);
    await setGroupLeft(2, 800);
    for (const name of ['8-bit timers', 'TA01MOD', 'TA0CLK'])
      await peripherals.getByText(name, { exact: true }).click();
    await inEachTheme('peripherals', 'Peripherals', 'light');
  });

  it('board', async () => {
    await workbench.reset();
    await debugProgram('touch-paint/main.asm');
    const lcd = await LcdPanel.showing();
    await workbench.command('View: Toggle Primary Side Bar Visibility');
    const board = await showPanel('Board');
    await setPanelTop(560);
    await board.getByRole('button', { name: 'Key 1' }).waitFor();
    for (const [hue, shift] of [
      [50, 0],
      [120, 22],
      [200, 44],
    ]) {
      const pause = () => workbench.page.waitForTimeout(400);
      await lcd.stroke([[hue, 16]], pause);
      await pause();
      const wave = Array.from({ length: 22 }, (_, i): [number, number] => [
        34 + 12 * i,
        Math.round(112 + shift - 42 * Math.sin(i / 2.4)),
      ]);
      await lcd.stroke(wave, (point) =>
        eventually(async () => assert.ok(Math.max(...(await lcd.colours(point))[0]) > 100)),
      );
      await pause();
    }
    await lcd.canvas.click({ button: 'right' });
    await board.getByRole('switch', { name: 'switch1' }).click();
    for (const [name, volts] of [
      ['AN0', '2.4'],
      ['AN1', '0.9'],
    ])
      await board.getByRole('slider', { name }).fill(volts);
    await inEachTheme('board', 'Board', 'dark');
  });

  it('signals', async () => {
    await workbench.reset();
    await workbench.open('signals/buses.asm');
    await debug.toggleBreakpoint('done:');
    await debug.start();
    await debug.pausedAt('done:');
    const signals = await showPanel('Signals');
    await workbench.command('View: Toggle Primary Side Bar Visibility');
    await workbench.command('View: Toggle Maximized Panel');
    await signals.getByRole('button', { name: 'Show All' }).click();
    const wave = signals.locator('#signal-PM1 svg');
    const { width } = (await wave.boundingBox())!;
    await wave.click({ position: { x: 0.164 * width, y: 16 } });
    await wave.click({ position: { x: 0.327 * width, y: 16 }, button: 'right' });
    await signals.locator('[data-label="Δ"]').waitFor();
    await inEachTheme('signals', 'Signals', 'dark');
    await workbench.command('View: Toggle Maximized Panel');
  });

  it('layout', async () => {
    await workbench.reset();
    await debugProgram('demo/main.asm');
    await LcdPanel.showing();
    for (const title of ['Board', 'Signals', 'Peripherals']) await showPanel(title);
    await focusSource();
    await debug.toggleBreakpoint('ld (hundredths),a');
    await debug.pausedAt('ld (hundredths),a');
    await debug.variable('Registers', 'XWA');
    await setPanelTop(540);
    await workbench.inWindowOf(1366, 768, () => inEachTheme('layout', 'Signals', 'light'));
  });

  it('boot', async () => {
    await workbench.reset();
    await workbench.open('hello/main.asm');
    await debug.toggleBreakpoint('done:');
    const boot = await showPanel('Boot Download');
    await boot.getByRole('button', { name: 'Download', exact: true }).click();
    await debug.pausedAt('done:');
    await workbench.command('View: Toggle Panel Visibility');
    await workbench.command('View: Toggle Primary Side Bar Visibility');
    await setGroupLeft(-1, 860);
    await inEachTheme('boot', 'Boot Download', 'light');
  });
});
