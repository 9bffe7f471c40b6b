import { covers, spanOf } from '../text/ranges';
import type { Feature } from '../threads/feature';
import { occurrenceAt } from '../workspace/names';

export const definition: Feature = ({ connection, texts, workspace }) => {
  connection.onDefinition(({ textDocument, position }) => {
    const view = workspace.view(textDocument.uri);
    if (!view) return null;
    const included = view.file.includes.find((include) => covers(include, position))?.path;
    if (included) return { uri: texts.uriOf(included), range: spanOf(0, 0, 0) };
    const range = occurrenceAt(view, position)?.definition.range;
    return range && texts.locationOf(range);
  });
  return { definitionProvider: true };
};
