import { InputError } from '../../../base/diagnostics';
import type { FileSystem } from '../../../base/files';
import { findFile, pathKey } from '../../../base/find-file';
import { suggestion } from '../../../base/suggest';
import { readText, type DecodedText } from '../../../base/text';
import { C_LIMITS } from '../common/limits';
import type { COptions } from '../common/options';
import type { Position, SourceFile } from '../common/position';
import type { Reporter } from '../common/reporter';

export interface HeaderName {
  readonly name: string;
  /** `"name"`, not `<name>`. */
  readonly isQuoted: boolean;
  /** `#include_next`. */
  readonly isNext?: boolean;
}

/** The optional parts of C11 that are left out, each with the macro that says so. */
const LEFT_OUT = new Map([
  ['complex.h', '__STDC_NO_COMPLEX__'],
  ['stdatomic.h', '__STDC_NO_ATOMICS__'],
  ['threads.h', '__STDC_NO_THREADS__'],
]);

/** Finds and reads the files of one translation unit. */
export class Includes {
  private readonly texts = new Map<string, DecodedText>();
  private readonly found = new Map<string, string | undefined>();
  /** By `pathKey`: two include paths can spell one folder differently. */
  private readonly includedOnce = new Set<string>();
  private readonly folders: readonly string[];
  private opened = 0;
  private characters = 0;

  constructor(
    private readonly options: COptions,
    private readonly files: FileSystem,
    private readonly reporter: Reporter,
  ) {
    const { includeFolders = [], systemIncludePaths = [] } = options;
    this.folders = [...includeFolders, ...systemIncludePaths].map((folder) => files.path.resolve(folder));
  }

  get dependencies(): string[] {
    return [...this.texts.keys()];
  }

  find(header: HeaderName, from: SourceFile): string | undefined {
    for (const folder of this.foldersFor(header, from)) {
      const key = `${folder}\0${header.name}`;
      if (!this.found.has(key)) this.found.set(key, findFile(header.name, [folder], this.files));
      const path = this.found.get(key);
      if (path !== undefined) return path;
    }
    return undefined;
  }

  /** For `__FILE__`: from the folder of the unit's own file, so that an image is the same wherever it is built. */
  shortName(path: string): string {
    const [main = path] = this.texts.keys();
    const rules = this.files.path;
    return rules.relative(rules.dirname(main), path).replaceAll(rules.sep, '/').normalize('NFC');
  }

  /** For `#pragma once`. */
  markOnce(path: string): void {
    this.includedOnce.add(pathKey(path, this.files.path));
  }

  isMarkedOnce(path: string): boolean {
    return this.includedOnce.size > 0 && this.includedOnce.has(pathKey(path, this.files.path));
  }

  whyNotFound(header: HeaderName, from: SourceFile): string {
    const start = `'${header.name}' file not found`;
    if (LEFT_OUT.has(header.name))
      return `${start}: this optional part of C11 is not supported, as ${LEFT_OUT.get(header.name)} says`;
    if (!header.isQuoted && this.find({ ...header, isQuoted: true }, from))
      return `${start}; it is beside this file, so write "${header.name}" or add its folder with -I`;
    const names = this.foldersFor(header, from).flatMap((folder) => this.files.listFolder(folder));
    return start + suggestion(header.name, names);
  }

  /** Throws `InputError` if the unit's own file cannot be read. */
  open(path: string, includedAt?: Position): SourceFile {
    const decoded = this.texts.get(path) ?? this.read(path, includedAt);
    this.texts.set(path, decoded);
    const isBuiltIn =
      includedAt !== undefined && (this.options.systemIncludePaths ?? []).some((folder) => this.holds(folder, path));
    const source = { path, ...decoded, isBuiltIn, includedAt };
    const at = includedAt ?? { source, line: 1, column: 1, length: 0, expansion: undefined };
    if (++this.opened > C_LIMITS.includes)
      this.reporter.overLimit(at, 'too many files are included', C_LIMITS.includes);
    if ((this.characters += decoded.text.length) > C_LIMITS.sourceCharacters)
      this.reporter.overLimit(at, 'the source and its headers have too many characters', C_LIMITS.sourceCharacters);
    return source;
  }

  private read(path: string, includedAt: Position | undefined): DecodedText {
    try {
      const decoded = readText(path, this.files);
      if (!decoded) throw new InputError('no such file', { file: path });
      return decoded;
    } catch (error) {
      if (!(error instanceof InputError) || !includedAt) throw error;
      return this.reporter.fatal(includedAt, `cannot read '${path}': ${error.message}`);
    }
  }

  private holds(folder: string, path: string): boolean {
    return path.startsWith(this.files.path.resolve(folder) + this.files.path.sep);
  }

  private foldersFor({ isQuoted, isNext }: HeaderName, from: SourceFile): readonly string[] {
    if (isNext) return this.folders.slice(this.folders.findIndex((folder) => this.holds(folder, from.path)) + 1);
    return isQuoted ? [this.files.path.dirname(from.path), ...this.folders] : this.folders;
  }
}
