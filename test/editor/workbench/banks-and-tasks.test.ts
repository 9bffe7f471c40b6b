import assert from 'node:assert/strict';
import { eventually } from '../support/eventually';
import { inSequence, statusItem } from '../support/panels';
import { workbench } from '../support/workbench';

const { debug } = workbench;
const callStack = () => workbench.page.locator('.debug-call-stack');
const row = (text: string) => callStack().locator('.monaco-list-row', { hasText: text }).first();

describe('banks and tasks', () => {
  inSequence();

  it('steps into the bank that is mapped', async () => {
    await workbench.open('banks-and-tasks/main.asm');
    await statusItem().waitFor();
    await debug.toggleBreakpoint('call (xix)');
    await debug.start();
    await debug.pausedAt('call (xix)');
    await debug.stepInto();
    await debug.pausedAt('ldw (primes),0');
    await debug.continue();
    await debug.pausedAt('call (xix)');
    await debug.stepInto();
    await debug.pausedAt('ld xhl,0');
  });

  it('shows each task as a thread with its own calls', async () => {
    await workbench.command('Run and Debug: Focus on Call Stack View');
    await row('task_b (').waitFor();
    await row('task_a (').locator('.monaco-tl-twistie').click();
    await row('count_primes').waitFor();
    await workbench.screenshot('banks-and-tasks');
    await row('count_primes').click();
    await eventually(async () => assert.match(await debug.variable('Waiting task', 'On its stack'), /^\d+ bytes$/));
    await debug.stop();
  });

  it('shows the overlay that is there in the Disassembly view', async () => {
    await workbench.open('debugger/overlays.asm');
    await debug.toggleBreakpoint('first:');
    await debug.toggleBreakpoint('second:');
    await debug.start();
    await debug.pausedAt('first:');
    await workbench.command('Open Disassembly View');
    const current = workbench.page.locator('.disassembly-view .monaco-list-row:has(.codicon-debug-stackframe)');
    await eventually(async () => assert.match(await current.innerText(), /ld.a,1/));
    await debug.continue();
    await eventually(async () => assert.match(await current.innerText(), /ld.a,2/));
    await workbench.screenshot('overlay-disassembly');
    await debug.stop();
  });
});
