import { SemanticTokensBuilder, type CancellationToken, type Range, type SemanticTokens } from 'vscode-languageserver';
import type { DefinitionKind } from '../../../toolchain/object/symbol';
import type { Feature } from '../threads/feature';

const TYPES = ['function', 'variable', 'macro', 'parameter', 'struct', 'namespace', 'comment', 'type'] as const;
const MODIFIERS = ['declaration', 'readonly', 'defaultLibrary'] as const;
const [DECLARATION, READONLY, DEFAULT_LIBRARY] = MODIFIERS.map((_, bit) => 1 << bit);

const TOKENS: Record<DefinitionKind, readonly [type: (typeof TYPES)[number], modifiers: number]> = {
  code: ['function', 0],
  data: ['variable', 0],
  constant: ['variable', READONLY],
  variable: ['variable', 0],
  macro: ['macro', 0],
  parameter: ['parameter', 0],
  function: ['macro', 0],
  struct: ['struct', 0],
  section: ['namespace', 0],
  define: ['macro', 0],
  // Themes give types a colour of their own, which sets the SFRs apart from the program's names.
  predefined: ['type', DEFAULT_LIBRARY],
};

export const semanticTokens: Feature = ({ connection, workspace, builds, client }) => {
  const tokensOf = async (uri: string, token: CancellationToken, range?: Range): Promise<SemanticTokens> => {
    await builds.settled(token);
    const lines = workspace.view(uri)?.file.lines ?? [];
    const builder = new SemanticTokensBuilder();
    const end = Math.min(lines.length, (range?.end.line ?? Infinity) + 1);
    for (let index = range?.start.line ?? 0; index < end; index++) {
      const { text, inactive, occurrences } = lines[index];
      if (inactive) {
        if (text) builder.push(index, 0, text.length, TYPES.indexOf('comment'), 0);
        continue;
      }
      let free = 1;
      for (const { line, column, endColumn, definition, isDefinition } of occurrences) {
        // Tokens must not overlap, and a name in a macro may have a meaning for each call.
        if (line !== index + 1 || column < free) continue;
        const [type, modifiers] = TOKENS[definition.kind];
        builder.push(
          index,
          column - 1,
          endColumn - column,
          TYPES.indexOf(type),
          modifiers | (isDefinition ? DECLARATION : 0),
        );
        free = endColumn;
      }
    }
    return builder.build();
  };
  const { semanticTokens } = connection.languages;
  semanticTokens.on(({ textDocument }, token) => tokensOf(textDocument.uri, token));
  semanticTokens.onRange(({ textDocument, range }, token) => tokensOf(textDocument.uri, token, range));
  // An edit in one file can change what names mean in another.
  if (client.workspace?.semanticTokens?.refreshSupport)
    builds.onDue(() => void semanticTokens.refresh().catch(() => undefined));
  return {
    semanticTokensProvider: {
      legend: { tokenTypes: [...TYPES], tokenModifiers: [...MODIFIERS] },
      full: true,
      range: true,
    },
  };
};
