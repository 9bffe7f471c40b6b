import { getOrAdd } from '../../../base/collections';
import { Emitter } from '../../../base/emitter';
import type { FileSystem } from '../../../base/files';
import { pathKey } from '../../../base/find-file';
import { LineMap } from '../../../base/line-map';
import { textIfReadable } from '../../../base/text';
import type { SourceLine } from '../../../toolchain/object/program';
import { sourceFilesOf, type Opened } from '../../simulation/session/firmware';

/** How the sources have changed since the running program was built from them. It knows no language. */
export class SourceEdits {
  /** A file is found to differ from what was built, once in each launch. */
  readonly found = new Emitter<string>();
  private asBuilt: FileSystem | undefined;
  // All by `pathKey`.
  private builtPaths = new Map<string, string>();
  private readonly openTexts = new Map<string, string>();
  private readonly savedTexts = new Map<string, { stamp: string | undefined; text: string | undefined }>();
  private readonly maps = new Map<string, { text: string; map: LineMap }>();
  private readonly reported = new Set<string>();

  constructor(private readonly files: FileSystem) {}

  begin({ firmware, asBuilt }: Opened): void {
    this.asBuilt = asBuilt;
    this.builtPaths = new Map(sourceFilesOf(firmware).map((file) => [this.keyOf(file), file]));
    this.maps.clear();
    this.reported.clear();
  }

  /** The editor's text of a file, which may be unsaved; undefined when the disk has it. */
  setOpenText(file: string, text: string | undefined): void {
    if (text === undefined) this.openTexts.delete(this.keyOf(file));
    else this.openTexts.set(this.keyOf(file), text);
  }

  builtText(file: string): string | undefined {
    const path = this.builtPaths.get(this.keyOf(file));
    return path === undefined ? undefined : textIfReadable(path, this.asBuilt!);
  }

  /** What the user sees of a file now. */
  presentText(file: string): string | undefined {
    const key = this.keyOf(file);
    if (this.openTexts.has(key)) return this.openTexts.get(key);
    const stamp = this.files.stampOf?.(file);
    if (stamp === undefined || this.savedTexts.get(key)?.stamp !== stamp) this.savedTexts.delete(key);
    return getOrAdd(this.savedTexts, key, () => ({ stamp, text: textIfReadable(file, this.files) })).text;
  }

  /** Where a line of the program is now. Undefined if it has been deleted, or its file has. */
  presentLine({ file, line }: SourceLine): number | undefined {
    return this.moved(file, [{ line }]).at(0)?.line;
  }

  /** Things on the program's lines, each where its line is now. Those whose lines are gone are left out. */
  moved<T extends { readonly line: number }>(file: string, things: readonly T[]): T[] {
    const map = this.mapTo(file, this.presentText(file) ?? '');
    return things.flatMap((thing) => {
      const line = map ? map.after(thing.line) : thing.line;
      return line === undefined ? [] : { ...thing, line };
    });
  }

  /** The program's line for one of `text`, which is a version of the file. Undefined for a line that is newer. */
  builtLine({ file, line }: SourceLine, text = this.presentText(file)): number | undefined {
    const map = text === undefined ? undefined : this.mapTo(file, text);
    return map ? map.before(line) : line;
  }

  /** Looks at a file, so that `found` tells if it has changed. */
  check(file: string): void {
    this.moved(file, []);
  }

  /** Undefined for a file that the program was not built from. */
  private mapTo(file: string, text: string): LineMap | undefined {
    const key = this.keyOf(file);
    if (this.maps.get(key)?.text !== text) {
      const built = this.builtText(file);
      if (built === undefined) return undefined;
      this.maps.set(key, { text, map: new LineMap(built, text) });
    }
    const { map } = this.maps.get(key)!;
    if (!map.isUnchanged && !this.reported.has(key) && text === (this.presentText(file) ?? '')) {
      this.reported.add(key);
      this.found.emit(file);
    }
    return map;
  }

  private keyOf(file: string): string {
    return pathKey(file, this.files.path);
  }
}
