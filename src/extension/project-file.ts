import { dirname, resolve } from 'node:path';
import { getLocation } from 'jsonc-parser';
import * as vscode from 'vscode';
import { PROJECT_FILE_NAME } from '../../toolchain/build/project-schema';

const SOURCES = /\.(?:asm|s|src|app|c|rel|lib|lcf)$/i;
const NO_FILES = /^$/;

/** The places in a project file that hold a path, and the files that fit there. Folders always do. */
const PATHS: readonly [place: string[], files: RegExp][] = [
  [['sources', '*'], SOURCES],
  [['includePaths', '*'], NO_FILES],
  [['link'], /\.lcf$/i],
  [['board', 'parts', '*', 'image'], /./],
];

async function completePath(
  document: vscode.TextDocument,
  position: vscode.Position,
): Promise<vscode.CompletionItem[]> {
  const offset = document.offsetAt(position);
  const location = getLocation(document.getText(), offset);
  const { previousNode: node, isAtPropertyKey, path } = location;
  const files = PATHS.find(([place]) => place.length === path.length && location.matches(place))?.[1];
  if (
    !files ||
    isAtPropertyKey ||
    node?.type !== 'string' ||
    offset <= node.offset ||
    offset > node.offset + node.length
  )
    return [];
  const typed = document.getText().slice(node.offset + 1, offset);
  const folder = typed.slice(0, typed.lastIndexOf('/') + 1);
  const range = new vscode.Range(position.translate(0, folder.length - typed.length), position);
  const entries = await vscode.workspace.fs
    .readDirectory(vscode.Uri.file(resolve(dirname(document.uri.fsPath), folder)))
    .then(undefined, (): [string, vscode.FileType][] => []);
  return entries.flatMap(([label, type]) => {
    const isFolder = (type & vscode.FileType.Directory) !== 0;
    if (label.startsWith('.') || !(isFolder || files.test(label))) return [];
    return { label, range, kind: vscode.CompletionItemKind[isFolder ? 'Folder' : 'File'] };
  });
}

/** The JSON schema completes keys and fixed values, but cannot look at the disk. */
export function registerProjectFile(context: vscode.ExtensionContext): void {
  const selector = { scheme: 'file', pattern: `**/${PROJECT_FILE_NAME}` };
  context.subscriptions.push(
    vscode.languages.registerCompletionItemProvider(selector, { provideCompletionItems: completePath }, '"', '/'),
  );
}
