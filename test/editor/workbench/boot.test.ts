import assert from 'node:assert/strict';
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { FrameLocator } from 'playwright-core';
import { focusSource, inSequence, showPanel } from '../support/panels';
import { inWorkspace } from '../support/plan';
import { workbench } from '../support/workbench';

describe('the Boot Download panel', () => {
  let panel: FrameLocator;
  inSequence();
  const press = (name: string) => panel.getByRole('button', { name, exact: true }).click();
  const choose = async (field: string, option: string) => {
    const select = panel.locator(`[data-field="${field}"]`);
    await select.click();
    await select.getByRole('option', { name: option }).click();
  };

  it('downloads into the emulator, which stops at a breakpoint', async () => {
    await workbench.open('boot/count.asm');
    await workbench.debug.toggleBreakpoint('inc 1,xwa');
    panel = await showPanel('Boot Download');
    await panel.getByText('003000H-003008H').waitFor();
    await choose('Baud', '38400 bps');
    await press('Download');
    await workbench.debug.pausedAt('inc 1,xwa');
    await panel.getByText('Downloaded 9 bytes, and started them at 003000H').waitFor();
    assert.equal(await panel.locator('.steps li.done').count(), 5);
    assert.match(await panel.getByRole('log').innerText(), /38400/);
    assert.match(await workbench.debug.variable('Registers', 'XWA'), /1234/);
  });

  it('asks before it writes flash, and can be cancelled', async () => {
    await focusSource();
    await workbench.open('boot/large.asm');
    await panel.getByText('FFFF00H-FFFF03H').waitFor();
    await press('Download');
    await press('Write Flash');
    await panel.locator('.steps li.done').first().waitFor();
    await press('Cancel');
    await panel.getByText('The download was cancelled.').waitFor();
  });

  it('says what to check after a failure, and remembers its settings', async () => {
    await choose('Crystal', '6 MHz');
    await press('Download');
    await press('Write Flash');
    await panel.getByRole('alert').getByText('38400 bps only with 10 MHz').waitFor();
    await workbench.page.locator('.tab', { hasText: 'Boot Download' }).click({ button: 'middle' });
    await focusSource();
    panel = await showPanel('Boot Download');
    await panel.getByText('38400 bps needs a 10 MHz crystal.').waitFor();
    await choose('Crystal', "The project's");
  });

  it('asks where a raw binary starts, and downloads it there over USB', async () => {
    // INC 1,XWA; JR to it.
    writeFileSync(inWorkspace('boot/loop.bin'), Uint8Array.of(0xe8, 0x61, 0x68, 0xfc));
    await press('Look for Ports Again');
    await panel.locator('[data-field="Program"]').click();
    await panel.getByRole('option', { name: 'boot/loop.bin' }).click();
    await panel.getByText('A raw binary does not say where it starts').waitFor();
    await panel.locator('[data-field="Address"] input').fill('4000h');
    await panel.locator('[data-field="Address"] input').press('Enter');
    await panel.getByText('004000H-004003H').waitFor();
    await choose('Target', 'Emulator, over USB');
    await press('Download');
    await panel.getByText(/Downloaded \d+ bytes, and started them at 004000H/).waitFor();
  });

  it('starts nothing while the address is refused', async () => {
    await panel.locator('[data-field="Address"] input').fill('50o0h');
    await press('Download');
    await panel.getByRole('alert').getByText('An address is a number').waitFor();
    assert.equal(await panel.locator('[data-field="Address"] input').inputValue(), '50o0h');
    assert.equal(await panel.locator('.steps li').count(), 0);
  });

  describe('with a board', () => {
    const ECHO = (org: string) =>
      `\torg\t${org}\n\tld\t(SC0BUF),"!"\nnext:\tbit\t3,(INTES0)\n\tjr\tz,next\n\tld\ta,(SC0BUF)\n\tinc\t1,a\n\tld\t(SC0BUF),a\n\tjr\tnext\n\tend\t${org}\n`;
    const inBoard = (name: string) => inWorkspace(`boot/board/${name}`);
    let board: ChildProcess | undefined;
    after(() => board?.kill());

    async function powerOn() {
      board?.kill();
      const args = [path.resolve('dist/cli.js'), 'run', '--boot', 'uart', '--uart', 'tcp:0'];
      board = spawn(process.execPath, args, { cwd: inBoard('chip') });
      const [said] = await once(board.stderr!, 'data');
      await panel.locator('[data-field="Port"] input').fill(/:(\d+)/.exec(String(said))![1]);
      await panel.locator('[data-field="Port"] input').press('Enter');
    }

    it('probes it, and adds the findings to the project', async () => {
      const flash = { type: 'nor-flash', sizeKB: 64, sectorKB: 4, sectorEraseMs: 4, image: 'flash.bin' };
      const chip = { board: { parts: { flash } }, corrections: { vectors: { INTTA0: '5Ch', INTTA1: '58h' } } };
      mkdirSync(inBoard('chip'), { recursive: true });
      writeFileSync(inBoard('chip/tlcs900.json'), JSON.stringify(chip));
      writeFileSync(inBoard('chip/flash.bin'), 'The only copy');
      writeFileSync(inBoard('main.asm'), ECHO('0FF0000h'));
      await choose('Program', 'active editor');
      await focusSource();
      await workbench.open('boot/board/main.asm');
      await panel.getByText(/^FF0000H-/).waitFor();
      await choose('Target', 'TCP port');
      await powerOn();
      await press('Probe');
      await panel.getByText('INTTA0 is at 5CH, not 58H').waitFor();
      await workbench.screenshot('boot-probe');
      await press('Add Them');
      await panel.getByText('added them to tlcs900.json').waitFor();
      assert.equal(JSON.parse(readFileSync(inBoard('tlcs900.json'), 'utf8')).corrections.vectors.INTTA1, '0x58');
    });

    it('downloads once on a double-click, backs up before the erase, and hands the port to the terminal', async () => {
      await choose('Terminal', 'Open at 115200 bps');
      await panel.getByRole('button', { name: 'Download', exact: true }).dblclick();
      await panel.getByText(/Erase 1 sector \(FF0000H-FF0FFFH\)/).waitFor();
      await workbench.screenshot('boot-backup');
      await press('Back Up, Then Write');
      const backup = await workbench.acceptPath(/flash-backup/);
      await panel.getByText(/Wrote and verified \d+ bytes/).waitFor();
      assert.equal(readFileSync(backup, 'latin1'), 'The only copy'.padEnd(0x10000, '\xff'));
      const screen = workbench.page.locator('.xterm-rows').last();
      await screen.getByText('!').waitFor();
      await workbench.page.keyboard.type('HAL');
      await screen.getByText('!IBM').waitFor();
      await workbench.screenshot('boot-terminal');
    });

    it('shows the new plan once the program is saved', async () => {
      await focusSource();
      await workbench.page.keyboard.press('Control+Home');
      await workbench.page.keyboard.type('\torg 0FF8000h\n\tnop\n');
      await workbench.page.keyboard.press('Control+s');
      await panel.getByText('FF8000H').waitFor();
      assert.equal(await panel.getByText(/Wrote and verified/).count(), 0);
    });
  });
});
