import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { inSequence, LcdPanel, showPanel } from '../support/panels';
import { workbench } from '../support/workbench';

const { debug } = workbench;
const ASSIGNMENT = 'ball->at.x += clock';
const AFTER_IT = 'if (ball->at.x < SIDE';

const xIs = (value: string) =>
  eventually(async () => assert.equal(await debug.variable('Locals', 'ball', 'at', 'x'), value));

describe('a lone main.c, from F5 to the LCD', () => {
  inSequence();

  it('stops in a function, and expands a struct through a pointer', async () => {
    await workbench.open('c-story/main.c');
    await debug.toggleBreakpoint(AFTER_IT);
    await debug.start();
    await debug.pausedAt(AFTER_IT);
    assert.equal(await debug.variable('Locals', 'ball', 'heading'), 'RIGHT (1)');
    assert.equal(await debug.variable('Locals', 'ball', 'name'), '"red"');
    await xIs('43');
  });

  it('shows an SFR and a whole chain of members on hover', async () => {
    assert.match(await debug.hover('TA01MOD', 'int clock'), /^0x03/);
    await workbench.page.locator('.debug-hover-widget').getByText('TA0CLK').waitFor();
    await workbench.screenshot('c-hover');
    await eventually(async () => assert.match(await debug.hover('heading', ASSIGNMENT), /RIGHT/));
  });

  it('steps back over the assignment, and shows the old value', async () => {
    await debug.stepBack();
    await debug.pausedAt(ASSIGNMENT);
    await xIs('40');
  });

  it('goes to the last write of a member in two clicks', async () => {
    const { page } = workbench;
    await debug.continue();
    await debug.pausedAt(AFTER_IT);
    await debug.continue();
    await xIs('46');
    await page.locator('.debug-variables .monaco-list-row[aria-label^="x, value"]').click({ button: 'right' });
    // A menu ignores a click that comes as it opens.
    await page.getByRole('menuitem', { name: 'Go to Last Write' }).click({ delay: 200 });
    await debug.pausedAt(ASSIGNMENT);
    await xIs('43');
  });

  it('draws on the LCD, and shows a global while it runs', async () => {
    await debug.toggleBreakpoint(AFTER_IT);
    await debug.continue();
    const lcd = await LcdPanel.showing();
    const picture = await lcd.fingerprint();
    await eventually(async () => assert.notEqual(await lcd.fingerprint(), picture));

    await workbench.command('TLCS-900: Add to Live Watch');
    await workbench.answer('ticks');
    const ticks = async () =>
      Number(/ticks\s*(\d+)/.exec(await workbench.page.locator('.customview-tree').first().innerText())?.[1]);
    await eventually(async () => assert.ok((await ticks()) > 0));
    const before = await ticks();
    await eventually(async () => assert.ok((await ticks()) > before));
    await workbench.screenshot('c-live-watch');
  });

  it('sets a member in Live Watch, and removes an expression', async () => {
    const row = (name: string) =>
      workbench.page.locator('.customview-tree .monaco-list-row', { hasText: new RegExp(`^${name}`) }).first();
    const press = async (name: string, button: string) => {
      await row(name).click();
      await row(name).getByRole('button', { name: button }).click();
    };
    await press('ticks', 'Remove from Live Watch');
    await row('ticks').waitFor({ state: 'detached' });
    await workbench.command('TLCS-900: Add to Live Watch');
    await workbench.answer('red');
    await row('red').locator('.monaco-tl-twistie').click();
    await press('name', 'Set Value');
    await workbench.answer('"blue"');
    await eventually(async () => assert.match(await row('name').innerText(), /blue/));
  });

  it('profiles by line, and starts again at Reset', async () => {
    await workbench.command('TLCS-900: Start Profiling');
    await debug.toggleBreakpoint(AFTER_IT);
    await debug.pausedAt(AFTER_IT);
    await workbench.command('TLCS-900: Stop Profiling');
    await eventually(async () => assert.match(await workbench.marginOf(ASSIGNMENT), /%/));
    await workbench.screenshot('c-profile');
    await workbench.page.locator('.statusbar-item', { hasText: 'Profile (estimated times)' }).click();

    await (await showPanel('Board')).getByRole('button', { name: 'Reset' }).click();
    await debug.continue();
    await eventually(async () => assert.equal(await debug.variable('Locals', 'ball', 'name'), '"red"'));
    await xIs('43');
  });
});
