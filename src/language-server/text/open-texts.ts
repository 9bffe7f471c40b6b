import type {
  DidChangeTextDocumentParams,
  DidCloseTextDocumentParams,
  DidOpenTextDocumentParams,
  Location,
} from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { SourceRange } from '../../../base/diagnostics';
import type { FileSystem } from '../../../base/files';
import { pathKey } from '../../../base/find-file';
import { rangeOf } from './ranges';
import { pathOfUri, uriOfPath } from './uris';

/** The texts that the client has open, under any spelling of their paths. */
export class OpenTexts {
  /** The disk, with the open texts over it. */
  readonly files: FileSystem;
  private readonly documents = new Map<string, TextDocument>();

  constructor(disk: FileSystem) {
    this.files = { ...disk, openText: (path) => this.documents.get(this.keyOf(path))?.getText() };
  }

  get uris(): string[] {
    return [...this.documents.values()].map(({ uri }) => uri);
  }

  open({ textDocument: { uri, languageId, version, text } }: DidOpenTextDocumentParams): void {
    this.documents.set(this.keyOf(this.pathOf(uri)), TextDocument.create(uri, languageId, version, text));
  }

  change({ textDocument: { uri, version }, contentChanges }: DidChangeTextDocumentParams): void {
    const document = this.document(uri);
    if (document) TextDocument.update(document, contentChanges, version);
  }

  close({ textDocument: { uri } }: DidCloseTextDocumentParams): void {
    this.documents.delete(this.keyOf(this.pathOf(uri)));
  }

  document(uri: string): TextDocument | undefined {
    return this.documents.get(this.keyOf(this.pathOf(uri)));
  }

  pathOf(uri: string): string {
    return pathOfUri(uri, this.files.path);
  }

  /** In the client's own spelling, for a file that is open. */
  uriOf(path: string): string {
    return this.documents.get(this.keyOf(path))?.uri ?? uriOfPath(path, this.files.path);
  }

  locationOf(range: SourceRange): Location {
    return { uri: this.uriOf(range.file), range: rangeOf(range) };
  }

  keyOf(path: string): string {
    return pathKey(path, this.files.path);
  }
}
