import { inSequence } from '../support/panels';
import { inWorkspace } from '../support/plan';
import { workbench } from '../support/workbench';

describe('New C Project', () => {
  inSequence();

  it('creates a project, and opens its main.c', async () => {
    await workbench.command('TLCS-900: New C Project');
    await workbench.page.getByText('The folder to create the project in').waitFor();
    await workbench.answer(inWorkspace('new c firmware'));
    await workbench.lines('INTTA1_handler').waitFor();
  });

  it('builds it with Ctrl+Shift+B, and shows the memory used', async () => {
    await workbench.page.keyboard.press('Control+Shift+B');
    await workbench.pick('tlcs900: build new c firmware/main.c');
    await workbench.page.locator('.xterm-rows', { hasText: /Flash:.[\d,]+.bytes.*Built.new.c.firmware/s }).waitFor();
  });

  it('runs it with F5, and shows what it prints', async () => {
    await workbench.open('new c firmware/main.c');
    await workbench.debug.toggleBreakpoint('ticks++');
    await workbench.debug.start();
    await workbench.debug.pausedAt('ticks++');
    await workbench.page.locator('.xterm-rows', { hasText: /Up.for.0.s/ }).waitFor();
  });
});
