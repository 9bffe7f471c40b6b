import { DocumentHighlightKind } from 'vscode-languageserver';
import { rangeOf } from '../text/ranges';
import type { Feature } from '../threads/feature';
import { distinctPlaces, occurrenceAt, twinsOf } from '../workspace/names';

export const references: Feature = ({ connection, texts, workspace, builds }) => {
  connection.onReferences(({ textDocument, position, context }) => {
    const view = workspace.view(textDocument.uri);
    const occurrence = view && occurrenceAt(view, position);
    if (!occurrence) return null;
    const all = twinsOf(occurrence.definition, view, workspace).flatMap(([, { occurrences }]) => occurrences);
    return distinctPlaces(all, texts)
      .filter(({ isDefinition }) => context.includeDeclaration || !isDefinition)
      .map((each) => texts.locationOf(each));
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
