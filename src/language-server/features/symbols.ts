import { SymbolKind, type DocumentSymbol } from 'vscode-languageserver';
import type { FileAnalysis } from '../../../toolchain/assembler/analysis/analysis';
import type { DefinitionKind } from '../../../toolchain/object/symbol';
import { valueText } from '../hover/symbol';
import { placeKey, rangeOf } from '../text/ranges';
import type { Feature } from '../threads/feature';
import { matches, ownName } from '../workspace/names';
import { isListed, outlineOf, type OutlineItem } from '../workspace/outline';

const MAX_RESULTS = 1000;

const KINDS: Record<DefinitionKind, SymbolKind> = {
  code: SymbolKind.Function,
  data: SymbolKind.Variable,
  constant: SymbolKind.Constant,
  variable: SymbolKind.Variable,
  macro: SymbolKind.Method,
  parameter: SymbolKind.TypeParameter,
  function: SymbolKind.Operator,
  struct: SymbolKind.Struct,
  section: SymbolKind.Namespace,
  define: SymbolKind.Constant,
  predefined: SymbolKind.Constant,
};

function documentSymbol({ occurrence, first, last, children }: OutlineItem, file: FileAnalysis): DocumentSymbol {
  const { definition, endColumn } = occurrence;
  const end = Math.max(file.lines[last]?.text.length ?? 0, last === first ? endColumn - 1 : 0);
  return {
    name: ownName(definition),
    detail: valueText(definition),
    kind: KINDS[definition.kind],
    range: { start: { line: first, character: 0 }, end: { line: last, character: end } },
    selectionRange: rangeOf(occurrence),
    children: children.map((child) => documentSymbol(child, file)),
  };
}

export const symbols: Feature = ({ connection, texts, workspace, builds, forms }) => {
  connection.onDocumentSymbol(async ({ textDocument }, token) => {
    await builds.settled(token);
    const file = workspace.view(textDocument.uri)?.file;
    return (
      file &&
      forms.symbols(
        textDocument.uri,
        outlineOf(file).map((item) => documentSymbol(item, file)),
      )
    );
  });

  connection.onWorkspaceSymbol(({ query }) => {
    const found = workspace
      .openPrograms()
      .flatMap(({ definitions }) => definitions)
      .filter((each) => each.range && isListed(each) && matches(each.name, query));
    return [...new Map(found.map((each) => [each.name + placeKey(each.range!), each])).values()]
      .sort((a, b) => a.name.length - b.name.length)
      .slice(0, MAX_RESULTS)
      .map(({ name, kind, range, container }) => ({
        name,
        kind: KINDS[kind],
        location: texts.locationOf(range!),
        containerName: container?.name,
      }));
  });
  return { documentSymbolProvider: true, workspaceSymbolProvider: true };
};
