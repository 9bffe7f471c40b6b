import { DocumentHighlightKind } from 'vscode-languageserver';
import { rangeOf } from '../text/ranges';
import type { Feature } from '../threads/feature';
import { distinctPlaces, occurrenceAt, twinsOf } from '../workspace/names';
import { usersOfSfrAt } from '../workspace/sfr-users';

export const references: Feature = ({ connection, texts, workspace, builds }) => {
  connection.onReferences(({ textDocument, position, context }) => {
    const view = workspace.view(textDocument.uri);
    const occurrence = view && occurrenceAt(view, position);
    const users = view && usersOfSfrAt(view, position);
    if (!view || !(occurrence ?? users)) return null;
    const named = (occurrence ? twinsOf(occurrence.definition, view, workspace) : [])
      .flatMap(([, { occurrences }]) => occurrences)
      .filter(({ isDefinition }) => context.includeDeclaration || !isDefinition);
    return distinctPlaces([...named, ...(users ?? [])], texts).map((each) => texts.locationOf(each));
  });

  connection.onDocumentHighlight(async ({ textDocument, position }, token) => {
    await builds.settled(token);
    const view = workspace.view(textDocument.uri);
    const occurrence = view && occurrenceAt(view, position);
    return occurrence?.definition.occurrences
      .filter(({ file }) => file === occurrence.file)
      .map((each) => ({
        range: rangeOf(each),
        kind: each.isDefinition ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
      }));
  });
  return { referencesProvider: true, documentHighlightProvider: true };
};
