import {
  MarkupKind,
  type ClientCapabilities,
  type CompletionItem,
  type DocumentSymbol,
  type Hover,
  type MarkupContent,
  type PublishDiagnosticsParams,
  type SignatureHelp,
  type SymbolInformation,
} from 'vscode-languageserver';

/** Markdown as it reads without a renderer. */
function asPlainText({ value }: MarkupContent): MarkupContent {
  const text = value
    .replace(/^`{3,}.*\n?|^\|[-| :]+\|\n/gm, '')
    .replace(/\\(.)|\*+|`/g, (_, escaped?: string) => escaped ?? '')
    .replaceAll('&nbsp;', ' ');
  return { kind: MarkupKind.PlainText, value: text };
}

const lacksMarkdown = (formats: readonly MarkupKind[] | undefined) => formats?.includes(MarkupKind.Markdown) === false;

/**
 * Puts answers into the simpler forms of the protocol, for a client that describes a feature and leaves out the richer
 * one. A client that says nothing at all of a feature gets the richer form.
 */
export class ClientForms {
  capabilities: ClientCapabilities['textDocument'];

  hover(hover: Hover | null | undefined): Hover | null {
    if (!hover || !lacksMarkdown(this.capabilities?.hover?.contentFormat)) return hover ?? null;
    return { ...hover, contents: asPlainText(hover.contents as MarkupContent) };
  }

  completionItem(item: CompletionItem): CompletionItem {
    const { documentation } = item;
    const formats = this.capabilities?.completion?.completionItem?.documentationFormat;
    return typeof documentation === 'object' && lacksMarkdown(formats)
      ? { ...item, documentation: asPlainText(documentation) }
      : item;
  }

  signatureHelp(help: SignatureHelp | null): SignatureHelp | null {
    const described = this.capabilities?.signatureHelp;
    if (!help || !described || described.signatureInformation?.parameterInformation?.labelOffsetSupport) return help;
    const signatures = help.signatures.map((signature) => ({
      ...signature,
      parameters: signature.parameters?.map(({ label }) => ({
        label: signature.label.slice(...(label as [number, number])),
      })),
    }));
    return { ...help, signatures };
  }

  symbols(uri: string, symbols: DocumentSymbol[]): DocumentSymbol[] | SymbolInformation[] {
    const described = this.capabilities?.documentSymbol;
    if (!described || described.hierarchicalDocumentSymbolSupport) return symbols;
    const flat = (level: readonly DocumentSymbol[], containerName?: string): SymbolInformation[] =>
      level.flatMap(({ name, kind, range, children = [] }) => [
        { name, kind, location: { uri, range }, containerName },
        ...flat(children, name),
      ]);
    return flat(symbols);
  }

  diagnostics(published: PublishDiagnosticsParams): PublishDiagnosticsParams {
    const described = this.capabilities?.publishDiagnostics;
    if (!described || described.relatedInformation) return published;
    return {
      ...published,
      diagnostics: published.diagnostics.map((each) => ({ ...each, relatedInformation: undefined })),
    };
  }

  /** Quick fixes carry their edits, which a client that knows only commands could not apply. */
  get takesCodeActions(): boolean {
    const described = this.capabilities?.codeAction;
    return !described || described.codeActionLiteralSupport !== undefined;
  }
}
