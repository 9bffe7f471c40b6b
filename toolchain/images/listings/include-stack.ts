import { includedNameOf } from './statements';

/** Listings number the depth of includes but name files only in the lines that include them. */
export class IncludeStack {
  private readonly names: (string | undefined)[];

  constructor(mainFile: string) {
    this.names = [mainFile];
  }

  /** The file that a listed line is in; undefined if the line that included it was not listed. */
  fileOf(depth: number, source: string): string | undefined {
    const file = this.names[depth];
    this.names.length = depth + 1;
    const included = includedNameOf(source);
    if (file !== undefined && included !== undefined) {
      const isAbsolute = /^([a-z]:)?[\\/]/i.test(included);
      const folder = file.slice(0, Math.max(file.lastIndexOf('/'), file.lastIndexOf('\\')) + 1);
      this.names.push((isAbsolute ? '' : folder) + (/\.\w+$/.test(included) ? included : `${included}.inc`));
    }
    return file;
  }
}
