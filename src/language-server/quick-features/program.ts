import { PROGRAM_REQUEST, type FileParameters, type ProgramResult } from '../../../protocol/language-server';
import type { QuickFeature } from '../threads/feature';

/** So that F5 just after an edit does not wait for the editor's build, and then for the debugger's. */
export const program: QuickFeature = ({ connection, analyser }) => {
  connection.onRequest(PROGRAM_REQUEST, (parameters: FileParameters) =>
    analyser.unlessBusy(
      () => analyser.connection.sendRequest<ProgramResult>(PROGRAM_REQUEST, parameters),
      () => {
        const path = analyser.knownCompletionIndex(parameters.textDocument.uri)?.program;
        return path === undefined ? undefined : { path };
      },
    ),
  );
  return {};
};
