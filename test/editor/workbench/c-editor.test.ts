import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { workbench } from '../support/workbench';

describe('a C file in the editor', () => {
  it("decodes an SFR's value, and shows the data book's and the compiler's findings as it is typed", async () => {
    await workbench.open('c-editor/timer.c');
    assert.match(await workbench.hover('0x43'), /16-bit timer/);
    await workbench.goTo('return 0');
    await workbench.page.keyboard.type('return nothing');
    await workbench.command('Problems: Focus on Problems View');
    await eventually(async () => assert.match((await workbench.problems()).join('\n'), /'nothing'[^]*TA0REG/));
    await workbench.screenshot('c-editor');
  });
});
