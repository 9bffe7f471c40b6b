import { PROGRAM_REQUEST, type FileParameters, type ProgramResult } from '../../../protocol/language-server';
import type { Feature } from '../threads/feature';

export const program: Feature = ({ connection, texts, workspace, builds }) => {
  connection.onRequest(PROGRAM_REQUEST, ({ textDocument }: FileParameters) =>
    builds.despiteEdits((): ProgramResult => ({ path: workspace.programToRun(texts.pathOf(textDocument.uri)) })),
  );
  return {};
};
