import { cNameOf } from '../../../toolchain/c-build/settings';
import { cDefinitionOf, definitionFromC } from '../c/definition';
import { lineAt, wordAround } from '../text/cursor';
import { covers, spanOf } from '../text/ranges';
import type { Feature } from '../threads/feature';
import { occurrenceAt } from '../workspace/names';

export const definition: Feature = (context) => {
  const { connection, texts, workspace } = context;
  connection.onDefinition(({ textDocument: { uri }, position }) => {
    const line = lineAt(texts.document(uri), position.line);
    if (texts.isC(uri)) {
      const range = definitionFromC(texts.pathOf(uri), line, position, context);
      return range && texts.locationOf(range);
    }
    const view = workspace.view(uri);
    if (!view) return null;
    const included = view.file.includes.find((include) => covers(include, position))?.path;
    if (included) return { uri: texts.uriOf(included), range: spanOf(0, 0, 0) };
    const own = occurrenceAt(view, position)?.definition.range;
    const ownLine = own && view.program.file(own.file)?.lines[own.line - 1];
    // A name that C defines has no line of assembly but its `extern`, or one that the compiler made.
    const isOfAssembly = ownLine && ownLine.mnemonic?.name !== 'extern' && texts.files.readFile(own.file) !== undefined;
    const cName = isOfAssembly ? undefined : cNameOf(wordAround(line, position.character).text);
    const range = (cName && cDefinitionOf(cName, view.program.plan.root, context)) || own;
    return range && texts.locationOf(range);
  });
  return { definitionProvider: true };
};
