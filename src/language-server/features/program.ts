import type { Feature } from '../feature';
import { PROGRAM_REQUEST, type FileParameters, type ProgramResult } from '../requests';

export const program: Feature = ({ connection, texts, workspace, builds }) => {
  connection.onRequest(PROGRAM_REQUEST, ({ textDocument }: FileParameters) =>
    builds.despiteEdits((): ProgramResult => ({ path: workspace.programToRun(texts.pathOf(textDocument.uri)) })),
  );
  return {};
};
