import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod';
import type { FileSystem, PathRules } from '../../../base/files';
import { pathKey, pathParts } from '../../../base/find-file';
import { pathOfUrl, urlOfPath } from '../../../host/files/urls';
import type { SourceLine } from '../../../toolchain/object/program';
import type { Opened } from '../../simulation/session/firmware';
import { SourceEdits } from './source-edits';

export const featuresSchema = z.object({
  clientID: z.string().optional(),
  linesStartAt1: z.boolean().default(true),
  columnsStartAt1: z.boolean().default(true),
  pathFormat: z.string().default('path'),
  supportsInvalidatedEvent: z.boolean().optional(),
  supportsProgressReporting: z.boolean().optional(),
  supportsMemoryEvent: z.boolean().optional(),
});

export const sourceSchema = z.object({ path: z.string().optional(), sourceReference: z.number().optional() });

export type ClientSource = z.output<typeof sourceSchema>;

/** How the client counts lines and spells paths, and where its edits have moved the program's lines. */
export class Client {
  features = featuresSchema.parse({});
  readonly edits: SourceEdits;
  /** Files that the client gets from us, as they were built. Each one's reference is its index plus 1. */
  private readonly servedFiles: string[] = [];
  private inSavedState: ReadonlyMap<string, string> | undefined;
  private readonly spellings = new Map<string, string>();
  private readonly path: PathRules;

  constructor(files: FileSystem) {
    this.path = files.path;
    this.edits = new SourceEdits(files);
  }

  begin(opened: Opened): void {
    this.inSavedState = opened.sources;
    this.edits.begin(opened);
  }

  get firstColumn(): number {
    return Number(this.features.columnsStartAt1);
  }

  columnFrom(column: number): number {
    return column + 1 - this.firstColumn;
  }

  columnFor(column = 1): number {
    return column - 1 + this.firstColumn;
  }

  lineFrom(line: number): number {
    return this.features.linesStartAt1 ? line : line + 1;
  }

  lineFor(line: number): number {
    return this.features.linesStartAt1 ? line : line - 1;
  }

  /** Also remembers the spelling, because the client takes another one for another file. */
  fileFrom(source: ClientSource): string {
    const { path, sourceReference = 0 } = source;
    if (this.isServed(source)) return this.servedFiles[sourceReference - 1];
    if (path === undefined) throw new Error('the source has no path');
    const file = path.startsWith('file:') ? pathOfUrl(path) : path;
    this.spellings.set(pathKey(file, this.path), path);
    return file;
  }

  /** Its text comes from us, so no edit has moved its lines. */
  isServed({ sourceReference = 0 }: ClientSource): boolean {
    return sourceReference > 0 && sourceReference <= this.servedFiles.length;
  }

  /** The program's line for one of the client's. Undefined for a line that is newer than the program. */
  placeFrom(source: ClientSource, clientLine: number): SourceLine | undefined {
    const place = { file: this.fileFrom(source), line: this.lineFrom(clientLine) };
    const line = this.isServed(source) ? place.line : this.edits.builtLine(place);
    return line === undefined ? undefined : { ...place, line };
  }

  /** A line that the user's file no longer has is shown in the text that was built. */
  placeFor(place: SourceLine, asBuilt = false): { source: DebugProtocol.Source; line: number } {
    const { file } = place;
    const line = asBuilt || this.inSavedState?.has(file) ? undefined : this.edits.presentLine(place);
    if (line === undefined) return { source: this.servedSource(file), line: this.lineFor(place.line) };
    const own = this.features.pathFormat === 'uri' ? urlOfPath(file) : file;
    const path = this.spellings.get(pathKey(file, this.path)) ?? own;
    return { source: { name: pathParts(file).at(-1), path }, line: this.lineFor(line) };
  }

  private servedSource(file: string): DebugProtocol.Source {
    const sourceReference = this.servedFiles.indexOf(file) + 1 || this.servedFiles.push(file);
    const origin = this.inSavedState ? 'from the saved state' : 'as it was built';
    return { name: pathParts(file).at(-1), path: file, sourceReference, origin };
  }
}
