import { basename, extname } from 'node:path';
import * as vscode from 'vscode';
import { parseInteger } from '../../../base/numbers';
import { isAddress } from '../../../chip/memory-map';
import { nodeFiles } from '../../../host/files/node-files';
import { formatOf } from '../../../toolchain/images/formats/detect';
import { loadImage, NoAddressError } from '../../../toolchain/images/load-image';
import { isImageFile } from '../common/program-files';

/** Whether it is a raw binary, and no file beside it says where it goes. The adapter reports any other fault. */
function lacksAddress({ program, symbols }: vscode.DebugConfiguration): boolean {
  if (typeof program !== 'string' || !isImageFile(program)) return false;
  try {
    const bytes = nodeFiles.readFile(program);
    if (bytes && formatOf(bytes, extname(program)) === 'binary')
      loadImage(program, bytes, { symbols: symbols as string | undefined }, nodeFiles);
    return false;
  } catch (error) {
    return error instanceof NoAddressError;
  }
}

/** Asks where a raw binary is to be loaded, offering the last answer for that file. Undefined if the user cancels. */
export async function withLoadAddress(
  given: vscode.DebugConfiguration,
  memory: vscode.Memento,
): Promise<vscode.DebugConfiguration | undefined> {
  if (given.loadAddress !== undefined || !lacksAddress(given)) return given;
  const program = given.program as string;
  const key = `debug.loadAddress.${program}`;
  const loadAddress = await vscode.window.showInputBox({
    title: `Load Address of ${basename(program)}`,
    prompt: 'Where its first byte goes: 3000h for a download into RAM, 0 for a dump of the whole flash.',
    value: memory.get(key, '3000h'),
    ignoreFocusOut: true,
    validateInput: (text) =>
      isAddress(parseInteger(text.trim()) ?? NaN) ? undefined : 'Write an address from 0 to 0FFFFFFh.',
  });
  if (loadAddress === undefined) return undefined;
  await memory.update(key, loadAddress);
  return { ...given, loadAddress: loadAddress.trim() };
}
