import * as vscode from 'vscode';
import { addressH } from '../../../base/hex';
import { parseInteger } from '../../../base/numbers';
import { readText, splitLines } from '../../../base/text';
import { nodeFiles } from '../../../host/files/node-files';
import { LISTING_ENDING, readListedLine, type ListedLine } from '../../../toolchain/images/listings/dump-listing';
import { SYMBOL_NAME, type SymbolLine } from '../../../toolchain/images/listings/symbol-file';
import { frontFile } from '../common/active-program';
import { runCli } from '../common/cli-process';
import { TLCS900 } from '../common/names';

const WORD = /[\w.]+/;

const linesOf = (file: vscode.Uri) => splitLines(readText(file.fsPath, nodeFiles)?.text ?? '');
const keyOf = (listed: ListedLine | undefined) => listed && (listed.storedAt ?? listed.address);

/** A label's line stands for the bytes below it. */
function listedFrom(lines: readonly string[], start: number): ListedLine | undefined {
  for (let index = start; index < lines.length; index++) {
    const listed = readListedLine(lines[index]);
    if (listed) return listed;
  }
  return undefined;
}

/** The address that the cursor means: a label's, a number's, or else that of its line. */
function chosenIn({ document, selection }: vscode.TextEditor): (ListedLine & { name?: string }) | undefined {
  const lines = splitLines(document.getText());
  const range = document.getWordRangeAtPosition(selection.active, WORD);
  const isInCode = range && !lines[range.start.line].slice(0, range.start.character).includes(';');
  const word = isInCode ? document.getText(range) : '';
  const defined = word ? lines.findIndex((line) => line.startsWith(`${word}:`) || line.startsWith(`${word}\tequ`)) : -1;
  const value = /\tequ\t(\w+)/.exec(lines[defined] ?? '')?.[1] ?? (/^\d\w{3,}h$/.test(word) ? word : undefined);
  if (value) return { address: parseInteger(value)!, name: defined < 0 ? undefined : word };
  const listed = listedFrom(lines, defined < 0 ? selection.active.line : defined);
  return listed && { ...listed, name: defined < 0 ? undefined : word };
}

/** New labels move the lines, so breakpoints are set again at their addresses. */
async function keepingBreakpoints(listing: vscode.Uri, change: () => Promise<unknown>): Promise<void> {
  const old = vscode.debug.breakpoints.filter(
    (each): each is vscode.SourceBreakpoint =>
      each instanceof vscode.SourceBreakpoint && each.location.uri.toString() === listing.toString(),
  );
  const before = linesOf(listing);
  await change();
  await vscode.commands.executeCommand('workbench.action.files.revert');
  const lineOf = new Map(linesOf(listing).map((line, index) => [keyOf(readListedLine(line)), index]));
  const moved = old.flatMap(({ location, enabled, condition, hitCondition, logMessage }) => {
    const line = lineOf.get(keyOf(listedFrom(before, location.range.start.line)) ?? NaN);
    const place = line === undefined ? undefined : new vscode.Location(listing, new vscode.Position(line, 0));
    return place ? new vscode.SourceBreakpoint(place, enabled, condition, hitCondition, logMessage) : [];
  });
  vscode.debug.removeBreakpoints(old);
  vscode.debug.addBreakpoints(moved);
}

/** Opens an image's listing, and keeps what the user says of its addresses. */
export class Listings {
  constructor(private readonly context: vscode.ExtensionContext) {}

  async open(clicked: unknown): Promise<void> {
    const image =
      (clicked instanceof vscode.Uri ? clicked : frontFile()) ??
      (await vscode.window.showOpenDialog({ title: 'Open a Dump as a Listing' }))?.[0];
    if (!image) return;
    const progress = { location: vscode.ProgressLocation.Window, title: 'Disassembling' };
    const file = await vscode.window.withProgress(progress, () =>
      runCli(this.context, 'disasm', '--listing', '--', image.fsPath),
    );
    await vscode.window.showTextDocument(vscode.Uri.file(file.trim()));
  }

  async name(): Promise<void> {
    const { editor, chosen } = this.cursor();
    const name = await vscode.window.showInputBox({
      title: `Name ${addressH(chosen.address)}`,
      value: chosen.name,
      validateInput: (text) => (SYMBOL_NAME.test(text) ? undefined : 'Use letters, digits and underscores.'),
    });
    if (!name || name === chosen.name) return;
    const { address, storedAt, length } = chosen;
    await this.keep(editor.document.uri, { address, storedAt, name, kind: length ? 'code' : undefined });
  }

  async markAsCode(): Promise<void> {
    const { editor, chosen } = this.cursor();
    const text = await vscode.window.showInputBox({
      title: 'The Address Where Code Starts',
      value: addressH(chosen.address),
      validateInput: (typed) => (parseInteger(typed) === undefined ? 'Write an address, such as FF0146H.' : undefined),
    });
    if (text) await this.keep(editor.document.uri, { address: parseInteger(text)!, kind: 'code' });
  }

  /** The selected lines, or the cursor's. */
  async markAsData(): Promise<void> {
    const { document, selection } = this.cursor().editor;
    const lines = splitLines(document.getText());
    const afterLast = selection.end.line + Number(selection.isEmpty || selection.end.character > 0);
    const first = listedFrom(lines, selection.start.line)!;
    const length = (keyOf(listedFrom(lines, afterLast)) ?? keyOf(first)! + 1) - keyOf(first)!;
    const { address, storedAt } = first;
    await this.keep(document.uri, { address, storedAt, kind: 'data', length: Math.max(length, 1) });
  }

  private cursor() {
    const editor = vscode.window.activeTextEditor;
    const chosen = editor?.document.fileName.endsWith(LISTING_ENDING) ? chosenIn(editor) : undefined;
    if (!editor || !chosen) throw new Error("Put the cursor on a line of a dump's listing.");
    return { editor, chosen };
  }

  /** A session that shows the listing takes the new names at once. */
  private keep(listing: vscode.Uri, entry: SymbolLine): Promise<void> {
    return keepingBreakpoints(listing, async () => {
      const session = vscode.debug.activeDebugSession;
      const request = { ...entry, listing: listing.fsPath };
      const answer =
        session?.type === TLCS900 && ((await session.customRequest('tlcs900.name', request)) as { isKept: boolean });
      if (answer && answer.isKept) return;
      const { address, storedAt, name, kind, length } = entry;
      const flags = [
        ...(kind === 'code' ? ['--code'] : kind === 'data' ? ['--data', String(length)] : []),
        ...(storedAt === undefined ? [] : ['--stored', String(storedAt)]),
      ];
      await runCli(this.context, 'name', ...flags, '--', listing.fsPath, String(address), ...(name ? [name] : []));
    });
  }
}
