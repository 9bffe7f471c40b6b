import type { DebugProtocol } from '@vscode/debugprotocol';
import * as z from 'zod';
import type { PathRules } from '../../../base/files';
import { pathKey, pathParts } from '../../../base/find-file';
import { pathOfUrl, urlOfPath } from '../../../host/files/urls';
import type { SourceLine } from '../../../toolchain/object/program';

export const featuresSchema = z.object({
  linesStartAt1: z.boolean().default(true),
  columnsStartAt1: z.boolean().default(true),
  pathFormat: z.string().default('path'),
  supportsInvalidatedEvent: z.boolean().optional(),
  supportsProgressReporting: z.boolean().optional(),
  supportsMemoryEvent: z.boolean().optional(),
});

export const sourceSchema = z.object({ path: z.string().optional(), sourceReference: z.number().optional() });

/** How the client counts lines and spells paths. */
export class Client {
  features = featuresSchema.parse({});
  /** Files that the client gets from us and not from the disk. Each one's reference is its index plus 1. */
  servedFiles: readonly string[] = [];
  private readonly spellings = new Map<string, string>();

  constructor(private readonly path: PathRules) {}

  get firstColumn(): number {
    return Number(this.features.columnsStartAt1);
  }

  lineFrom(line: number): number {
    return this.features.linesStartAt1 ? line : line + 1;
  }

  lineFor(line: number): number {
    return this.features.linesStartAt1 ? line : line - 1;
  }

  /** Also remembers the spelling, because the client takes another one for another file. */
  fileFrom({ path, sourceReference = 0 }: z.output<typeof sourceSchema>): string {
    if (sourceReference > 0 && sourceReference <= this.servedFiles.length) return this.servedFiles[sourceReference - 1];
    if (path === undefined) throw new Error('the source has no path');
    const file = path.startsWith('file:') ? pathOfUrl(path) : path;
    this.spellings.set(pathKey(file, this.path), path);
    return file;
  }

  sourceFor(file: string): DebugProtocol.Source {
    const name = pathParts(file).at(-1);
    const sourceReference = this.servedFiles.indexOf(file) + 1;
    if (sourceReference > 0) return { name, path: file, sourceReference, origin: 'from the saved state' };
    const own = this.features.pathFormat === 'uri' ? urlOfPath(file) : file;
    return { name, path: this.spellings.get(pathKey(file, this.path)) ?? own };
  }

  placeFor({ file, line }: SourceLine): { source: DebugProtocol.Source; line: number } {
    return { source: this.sourceFor(file), line: this.lineFor(line) };
  }
}
