import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { removeFile } from '../../../host/files/disk';
import { eventually } from '../support/eventually';
import { inSequence } from '../support/panels';
import { inWorkspace } from '../support/plan';
import { workbench } from '../support/workbench';

describe('New Project', () => {
  inSequence();

  it('refuses a folder that has files in it', async () => {
    await workbench.command('TLCS-900: New Project');
    await workbench.page.getByText('The folder to create the project in').waitFor();
    await workbench.answer(inWorkspace('shell'));
    await workbench.page.locator('.quick-input-message', { hasText: 'That folder is not empty' }).waitFor();
  });

  it('creates a project that claims its sources, and opens it', async () => {
    await workbench.answer(inWorkspace('new firmware'));
    await workbench.lines('calr count').waitFor();
    assert.match(readFileSync(inWorkspace('new firmware/.vscode/settings.json'), 'utf8'), /"\*\.asm": "tlcs900"/);
  });

  it('builds it with Ctrl+Shift+B', async () => {
    await workbench.page.keyboard.press('Control+Shift+B');
    await workbench.pick('tlcs900: build new firmware/main.asm');
    await workbench.page.locator('.xterm-rows', { hasText: /Built.new.firmware.build.main\.hex/ }).waitFor();
  });
});

describe('Treat Assembly Files as TLCS-900', () => {
  after(() => removeFile(inWorkspace('.vscode/settings.json')));

  it('takes a source file back from another extension', async () => {
    const language = workbench.page.locator('[id="status.editor.mode"]');
    await workbench.open('shell/claimed.asm');
    await eventually(async () => assert.match(await language.innerText(), /Other Assembler/));
    await workbench.command('TLCS-900: Treat Assembly Files in This Workspace as TLCS-900');
    await eventually(async () => assert.match(await language.innerText(), /TLCS-900/));
  });
});
