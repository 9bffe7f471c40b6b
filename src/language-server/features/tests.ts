import { findTests } from '../../../adapter/firmware-tests/discovery';
import { TESTS_REQUEST, type FileParameters, type TestsResult } from '../../../protocol/language-server';
import type { Feature } from '../threads/feature';

export const tests: Feature = ({ connection, texts, workspace, builds }) => {
  connection.onRequest(TESTS_REQUEST, async ({ textDocument }: FileParameters): Promise<TestsResult> => {
    const view = await builds.despiteEdits(() => workspace.view(textDocument.uri));
    const found = view ? findTests(view.program.labelled, view.file.path, texts.files.path).tests : [];
    return found.map(({ name, line }) => ({ name, line }));
  });
  return {};
};
