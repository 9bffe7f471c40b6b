import { window, workspace, type Uri } from 'vscode';
import { findFile } from '../../../base/find-file';
import { nodeFiles } from '../../../host/files/node-files';
import { PROGRAM_REQUEST, type FileParameters, type ProgramResult } from '../../../protocol/language-server';
import { PROJECT_FILE_NAME } from '../../../toolchain/build/project-schema';
import type { StartedClient } from './language-client';
import { TLCS900 } from './names';
import { isProgramFile, isSourceFile } from './program-files';

/** The source, project or image being looked at. When a panel has the focus, that is the one beside it. */
export function activeFile(): Uri | undefined {
  return [window.activeTextEditor, ...window.visibleTextEditors]
    .map((editor) => editor?.document)
    .find((document) => document && (document.languageId === TLCS900 || isProgramFile(document.uri.path)))?.uri;
}

function isSource(file: Uri): boolean {
  const document = workspace.textDocuments.find(({ uri }) => uri.toString() === file.toString());
  return isSourceFile(file.path) || document?.languageId === TLCS900;
}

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
