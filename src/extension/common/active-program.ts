import { dirname, join } from 'node:path';
import { TabInputCustom, TabInputText, window, workspace, type TextDocument, type Uri } from 'vscode';
import { findFile } from '../../../base/find-file';
import { nodeFiles } from '../../../host/files/node-files';
import { PROGRAM_REQUEST, type FileParameters, type ProgramResult } from '../../../protocol/language-server';
import { PROJECT_FILE_NAME } from '../../../toolchain/build/project-schema';
import { includesChipHeader } from '../../../toolchain/c-build/settings';
import type { StartedClient } from './language-client';
import { TLCS900 } from './names';
import { isProgramFile, isSourceFile } from './program-files';

/** The source, project or image being looked at. When a panel has the focus, that is the one beside it. */
export function activeFile(): Uri | undefined {
  return frontFile() ?? window.visibleTextEditors.map(({ document }) => document).find(isProgramDocument)?.uri;
}

const isProgramDocument = ({ languageId, uri }: TextDocument) => languageId === TLCS900 || isProgramFile(uri.path);

/** That of the active tab. A binary file has a tab but no text editor. */
export function frontFile(): Uri | undefined {
  const document = window.activeTextEditor?.document;
  if (document && isProgramDocument(document)) return document.uri;
  const input = window.tabGroups.activeTabGroup.activeTab?.input;
  const isFile = input instanceof TabInputText || input instanceof TabInputCustom;
  return isFile && isProgramFile(input.uri.path) ? input.uri : undefined;
}

function isSource(file: Uri): boolean {
  const document = workspace.textDocuments.find(({ uri }) => uri.toString() === file.toString());
  return isSourceFile(file.path) || document?.languageId === TLCS900;
}

function isInProject(file: string): boolean {
  const folder = dirname(file);
  return folder !== file && (nodeFiles.stampOf!(join(folder, PROJECT_FILE_NAME)) !== undefined || isInProject(folder));
}

/** Tells a C file for this chip from other people's C. */
export const isMarkedAsOurs = (document: TextDocument) =>
  isInProject(document.fileName) || includesChipHeader(document.getText());

/** Finds what to build or debug. The language server is the judge, so F5 and the diagnostics agree. */
export class ProgramFinder {
  constructor(private readonly client: StartedClient) {}

  async programOf(file: Uri): Promise<string> {
    if (!isSource(file)) return file.fsPath;
    const parameters: FileParameters = { textDocument: { uri: file.toString() } };
    try {
      return (await (await this.client()).sendRequest<ProgramResult>(PROGRAM_REQUEST, parameters)).path;
    } catch {
      // The client reports a server that has failed. Most files can be debugged without one.
      return file.fsPath;
    }
  }

  /** The active file's program; failing that, the project file at the top of `folder`. */
  async activeProgram(folder: Uri | undefined): Promise<string | undefined> {
    const file = activeFile();
    if (file?.scheme === 'file') return this.programOf(file);
    return folder && !file ? findFile(PROJECT_FILE_NAME, [folder.fsPath], nodeFiles) : undefined;
  }
}
