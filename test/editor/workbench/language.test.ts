import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { workbench } from '../support/workbench';

describe('the language server', () => {
  it('explains an SFR and the value written to it', async () => {
    await workbench.open('language/timer.asm');
    assert.match(await workbench.hover('TA01MOD'), /1104H.*Data book p\.276.*TA0CLK/s);
    assert.match(await workbench.hover('81h'), /TA01M\s+10\s+Operating mode: 8-bit PPG/);
  });

  it('shows bytes on each line, totals for a selection, and a warning from the data book', async () => {
    await workbench.lines('F1 04 11 00 81').waitFor();
    await workbench.goTo('ld b,10');
    await workbench.page.keyboard.press('Shift+ArrowDown');
    await workbench.page.locator('.statusbar-item', { hasText: '5 bytes · ~3 states' }).waitFor();
    await workbench.page.locator('[id="status.problems"]').click();
    await eventually(async () =>
      assert.match((await workbench.problems()).join(), /PMFC does not allow read-modify-write.*p\.154/),
    );
  });
});
