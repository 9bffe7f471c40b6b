import { findTests, isTestName } from '../../../adapter/firmware-tests/discovery';
import { TESTS_REQUEST, type FileParameters, type TestsResult } from '../../../protocol/language-server';
import { placeOf } from '../../../toolchain/c/common/position';
import type { Feature } from '../threads/feature';

export const tests: Feature = ({ connection, texts, workspace, c, builds }) => {
  connection.onRequest(TESTS_REQUEST, async ({ textDocument }: FileParameters): Promise<TestsResult | null> => {
    if (texts.isC(textDocument.uri)) {
      const path = texts.pathOf(textDocument.uri);
      const analysed = await builds.despiteEdits(() => c.ofTests(path));
      if (!analysed) return null;
      return analysed.functions
        .map(({ symbol: { name, position } }) => ({ name, ...placeOf(position) }))
        .filter(({ name, source }) => isTestName(name) && texts.keyOf(source.path) === texts.keyOf(path))
        .map(({ name, line }) => ({ name, line }));
    }
    const view = await builds.despiteEdits(() => workspace.view(textDocument.uri));
    const found = view ? findTests(view.program.labelled, view.file.path, texts.files.path).tests : [];
    return found.map(({ name, line }) => ({ name, line }));
  });
  return {};
};
