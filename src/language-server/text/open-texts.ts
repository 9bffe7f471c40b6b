import type {
  DidChangeTextDocumentParams,
  DidCloseTextDocumentParams,
  DidOpenTextDocumentParams,
  Location,
} from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { getOrAdd } from '../../../base/collections';
import type { SourceRange } from '../../../base/diagnostics';
import type { FileSystem } from '../../../base/files';
import { pathKey, spellingKey } from '../../../base/find-file';
import { isCSource } from '../../../toolchain/c-build/settings';
import { rangeOf } from './ranges';
import { pathOfUri, uriOfPath } from './uris';

/** The texts that the client has open, under any spelling of their paths. */
export class OpenTexts {
  /** The disk, with the open texts over it. */
  readonly files: FileSystem;
  /** By `spellingKey`. Through symbolic links, several may be of one file. */
  private readonly documents = new Map<string, TextDocument>();
  /** By `pathKey`: the one that was opened or edited last. */
  private readonly latest = new Map<string, TextDocument>();

  constructor(readonly disk: FileSystem) {
    this.files = { ...disk, openText: (path) => this.latest.get(this.keyOf(path))?.getText() };
  }

  /** Of the assembly files. */
  get uris(): string[] {
    return [...this.documents.values()].map(({ uri }) => uri).filter((uri) => !this.isC(uri));
  }

  get cUris(): string[] {
    return [...this.documents.values()].map(({ uri }) => uri).filter((uri) => this.isC(uri));
  }

  /** Assembly includes files named .h too, so for those the client's word counts. */
  isC(uri: string): boolean {
    return isCSource(uri) || /^c(pp)?$/.test(this.document(uri)?.languageId ?? '');
  }

  open({ textDocument: { uri, languageId, version, text } }: DidOpenTextDocumentParams): void {
    const document = TextDocument.create(uri, languageId, version, text);
    this.documents.set(this.spellingOf(uri), document);
    this.latest.set(this.keyOf(this.pathOf(uri)), document);
  }

  change({ textDocument: { uri, version }, contentChanges }: DidChangeTextDocumentParams): void {
    const document = this.documents.get(this.spellingOf(uri));
    if (document) this.latest.set(this.keyOf(this.pathOf(uri)), TextDocument.update(document, contentChanges, version));
  }

  close({ textDocument: { uri } }: DidCloseTextDocumentParams): void {
    const closed = this.documents.get(this.spellingOf(uri));
    this.documents.delete(this.spellingOf(uri));
    for (const [key, document] of this.latest) if (document === closed) this.latest.delete(key);
    for (const document of this.documents.values())
      getOrAdd(this.latest, this.keyOf(this.pathOf(document.uri)), () => document);
  }

  document(uri: string): TextDocument | undefined {
    return this.documents.get(this.spellingOf(uri)) ?? this.latest.get(this.keyOf(this.pathOf(uri)));
  }

  pathOf(uri: string): string {
    return pathOfUri(uri, this.files.path);
  }

  /** In the client's own spelling, for a file that is open. */
  uriOf(path: string): string {
    return this.latest.get(this.keyOf(path))?.uri ?? uriOfPath(path, this.files.path);
  }

  locationOf(range: SourceRange): Location {
    return { uri: this.uriOf(range.file), range: rangeOf(range) };
  }

  keyOf(path: string): string {
    return pathKey(path, this.files.path);
  }

  private spellingOf(uri: string): string {
    return spellingKey(this.pathOf(uri), this.files.path);
  }
}
