import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import * as vscode from 'vscode';
import { eventually } from '../support/eventually';
import { inWorkspace } from '../support/plan';

const extension = vscode.extensions.getExtension('tlcs900.tlcs900')!;
const open = (path: string) => vscode.window.showTextDocument(vscode.Uri.file(inWorkspace(path)));

describe('the installed extension', () => {
  it('activates when a source file opens', async () => {
    const { document } = await open('shell/small.asm');
    assert.equal(document.languageId, 'tlcs900');
    await eventually(() => assert.ok(extension.isActive));
  });

  it('has every command that it lists', async () => {
    const registered = await vscode.commands.getCommands();
    for (const { command } of extension.packageJSON.contributes.commands)
      assert.ok(registered.includes(command), command);
  });

  it('carries serial and USB modules that load', () => {
    const load = createRequire(join(extension.extensionPath, 'dist/cli.js'));
    for (const name of ['serialport', 'usb']) assert.ok(load.resolve(name).startsWith(extension.extensionPath));
    assert.equal(typeof load('serialport').SerialPort, 'function');
    assert.equal(typeof load('usb').getDeviceList, 'function');
  });
});
