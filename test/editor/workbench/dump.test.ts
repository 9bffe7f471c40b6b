import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dumpOf } from '../../support/dump';
import { eventually } from '../support/eventually';
import { inSequence } from '../support/panels';
import { inWorkspace } from '../support/plan';
import { workbench } from '../support/workbench';

const { debug } = workbench;

describe('a dump', () => {
  inSequence();

  it('opens as a listing, and stops at one of its lines', async () => {
    mkdirSync(inWorkspace('product'), { recursive: true });
    writeFileSync(inWorkspace('product/dump.bin'), dumpOf().bytes);
    writeFileSync(
      inWorkspace('product/tlcs900.json'),
      '{ "board": { "parts": { "flash": { "type": "nor-flash", "image": "dump.bin" } } } }',
    );
    await workbench.open('product/tlcs900.json');
    await workbench.command('TLCS-900: Open Listing');
    await workbench.lines('tlcs900 listing 1').waitFor();
    await debug.toggleBreakpoint('and a,40h');
    await debug.start();
    await debug.pausedAt('and a,40h');
  });

  it('takes a name while it is debugged, and keeps the breakpoint on its instruction', async () => {
    await workbench.goTo('(WDCR),0B1h');
    await workbench.page.keyboard.press('Home');
    await workbench.page.keyboard.press('F2');
    await workbench.answer('stop_watchdog');
    await workbench.page.locator('.debug-call-stack .monaco-list-row', { hasText: 'stop_watchdog' }).waitFor();
    await workbench.goTo('stop_watchdog:');
    assert.match(readFileSync(inWorkspace('product/dump.sym'), 'utf8'), /^stop_watchdog\tequ\t0FF000Ah\t; code$/m);
    await debug.continue();
    await debug.pausedAt('and a,40h');
    await workbench.screenshot('dump-listing');
  });

  it('says what it waits for while it runs, and shows what ran last', async () => {
    await debug.toggleBreakpoint('and a,40h');
    await debug.continue();
    await workbench.command('TLCS-900: Explain What the Program Waits For');
    await eventually(async () => assert.match(await workbench.page.locator('.repl').innerText(), /the pin of P9/));
    await workbench.command('TLCS-900: Show What Ran Before This Stop');
    await workbench.pick('Everything');
    await workbench.lines('read P9 =').first().waitFor();
    await workbench.screenshot('dump-trace');
  });
});
