import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as vscode from 'vscode';

const FIRST_PAGES = ['first-c-program.md', 'first-program.md', 'troubleshooting.md'];

interface Page extends vscode.QuickPickItem {
  readonly path: string;
}

function pageAt(path: string): Page {
  const headings = [...readFileSync(path, 'utf8').matchAll(/^##? (.*)/gm)].map(([, text]) => text.replaceAll('`', ''));
  const [label, ...sections] = headings;
  return { label, detail: sections.join(' · '), path };
}

async function openManual(folder: string): Promise<void> {
  const names = new Set([...FIRST_PAGES, ...readdirSync(folder).filter((name) => name.endsWith('.md'))]);
  const pages = [...names].map((name) => pageAt(join(folder, name)));
  const page = await vscode.window.showQuickPick(pages, { placeHolder: 'A page of the manual', matchOnDetail: true });
  if (page) await vscode.commands.executeCommand('markdown.showPreview', vscode.Uri.file(page.path));
}

/** Those who install the .vsix have no checkout to read the manual in. */
export function registerManual(context: vscode.ExtensionContext): void {
  context.subscriptions.push(
    vscode.commands.registerCommand('tlcs900.openManual', () => openManual(context.asAbsolutePath('docs'))),
  );
}
