import type * as z from 'zod';
import { InputError } from '../../base/diagnostics';
import type { FileSystem } from '../../base/files';
import { findFile, findFolder } from '../../base/find-file';
import { JsonFile, type JsonPath } from '../../base/json-file';
import { readText } from '../../base/text';
import { correctionsSchema } from '../../chip/corrections';
import type { BuildOptions } from './build';
import { PROJECT_FILE_NAME, PROJECT_VERSION, projectSchema } from './project-schema';

export type SectionKey = 'board' | 'corrections' | 'rules';

const MAX_CHARACTERS = 1_000_000;

/** A `tlcs900.json` that has been read and checked. */
export class Project {
  readonly folder: string;
  /** With absolute paths. `sources` is empty when the file names none. */
  readonly buildOptions: BuildOptions;
  readonly symbolFile: string | undefined;
  private readonly json: JsonFile;

  constructor(
    readonly file: string,
    private readonly files: FileSystem,
  ) {
    const text = readText(file, files)?.text;
    if (text === undefined) throw new InputError('there is no such file', { file });
    if (text.length > MAX_CHARACTERS) throw new InputError('the project file is over the limit of 1 MB', { file });
    this.folder = files.path.dirname(file);
    this.json = new JsonFile(file, text);
    this.json.refuseNewerThan(PROJECT_VERSION);
    const {
      sources = [],
      dialect,
      includePaths = [],
      defines,
      link,
      c,
      symbols,
    } = this.json.parse([], projectSchema, {});
    // The emulator checks it, with the rest of the board.
    const crystalHz = this.json.valueAt(['board', 'crystalHz']);
    this.symbolFile = symbols && this.resolve(symbols);
    this.buildOptions = {
      sources: sources.map((name) => this.resolve(name)),
      dialect,
      includePaths: includePaths.map((name) => findFolder(name, this.folder, files)),
      defines,
      link: link && this.resolve(link),
      c,
      crystalHz: typeof crystalHz === 'number' ? crystalHz : undefined,
      corrections: this.section('corrections', correctionsSchema),
    };
  }

  /**
   * Checks a part that the toolchain does not understand; undefined when the file has none.
   * Objects must be `z.strictObject` for a wrong key to be reported.
   */
  section<Schema extends z.ZodType>(key: SectionKey, schema: Schema): z.output<Schema> | undefined {
    return this.json.valueAt([key]) === undefined ? undefined : this.json.parse([key], schema);
  }

  /** For a fault that no schema can see, such as two parts at one address. */
  errorAt(path: JsonPath, message: string): InputError {
    return this.json.errorAt(path, message);
  }

  /** The absolute path for a name in the project file. */
  resolve(name: string): string {
    return (
      findFile(name, [this.folder], this.files) ?? this.files.path.resolve(this.folder, name.replaceAll('\\', '/'))
    );
  }
}

/** The nearest project file at or above a file or folder. */
export function findProject(path: string, files: FileSystem): Project | undefined {
  for (let folder = files.path.resolve(path); ; folder = files.path.dirname(folder)) {
    const name = files.listFolder(folder).find((entry) => entry.toLowerCase() === PROJECT_FILE_NAME);
    if (name) return new Project(files.path.resolve(folder, name), files);
    if (files.path.dirname(folder) === folder) return undefined;
  }
}
