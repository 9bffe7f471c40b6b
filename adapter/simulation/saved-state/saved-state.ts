import * as z from 'zod';
import type { FileSystem } from '../../../base/files';
import { readText, splitLines } from '../../../base/text';
import { correctionsSchema } from '../../../chip/corrections';
import { boardSchema } from '../../../emulator/board/board';
import type { LoadOptions } from '../../../toolchain/build/load';
import { SourceFinder } from '../../../toolchain/images/listings/source-paths';
import type { Program, SourceLine } from '../../../toolchain/object/program';
import { buildMachine, type StartOptions } from '../launch/launch';
import { withIndexes, type Opened } from '../session/firmware';
import { restoreChecked } from './check-snapshot';
import { DamagedState, decodeState, encodeState } from './encoding';

const count = z.number().int().nonnegative();
const sourceLine = z.object({ file: z.string(), line: count });

const programSchema = z.object({
  segments: z.array(z.object({ address: count, bytes: z.instanceof(Uint8Array) })),
  entry: count.optional(),
  symbols: z.array(
    z.object({
      name: z.string(),
      value: z.number(),
      kind: z.enum(['code', 'data', 'constant']),
      local: z.boolean().optional(),
      elementSize: count.optional(),
      count: count.optional(),
      definedAt: sourceLine.optional(),
    }),
  ),
  lines: z.array(
    sourceLine.extend({
      address: count,
      length: count,
      kind: z.enum(['code', 'data', 'reserved', 'unknown']),
      storedAt: count.optional(),
      expandedFrom: z.array(sourceLine).optional(),
    }),
  ),
});

const stateSchema = z.object({
  board: boardSchema.optional(),
  corrections: correctionsSchema.optional(),
  imageFolder: z.string().optional(),
  rules: z.record(z.string(), z.boolean()).optional(),
  program: programSchema,
  /** The text of each source file, by its path. */
  sources: z.map(z.string(), z.string()),
  snapshot: z.record(z.string(), z.unknown()),
});

/** The machine, its board and its program with symbols, lines and source text. Storage images stay outside. */
export function saveState({ firmware, machine, sources: carried }: Opened, files: FileSystem): Uint8Array {
  const { board, corrections, rules, program, lines } = firmware;
  const sources = new Map<string, string>();
  for (const file of lines.files) {
    const text = carried?.get(file) ?? readText(file, files)?.text;
    if (text !== undefined) sources.set(file, text);
  }
  const imageFolder = firmware.project?.folder ?? firmware.imageFolder;
  return encodeState({ board, corrections, rules, imageFolder, program, sources, snapshot: machine.snapshot() });
}

function withPaths(program: z.output<typeof programSchema>, paths: ReadonlyMap<string, string>): Program {
  const moved = <T extends SourceLine>(place: T): T => ({ ...place, file: paths.get(place.file) ?? place.file });
  return {
    ...program,
    symbols: program.symbols.map((symbol) => ({ ...symbol, definedAt: symbol.definedAt && moved(symbol.definedAt) })),
    lines: program.lines.map((record) => ({ ...moved(record), expandedFrom: record.expandedFrom?.map(moved) })),
    annotations: [],
  };
}

/** Throws `DamagedState`, or `InputError` for an image. */
export function openState(
  file: string,
  bytes: Uint8Array,
  options: LoadOptions & StartOptions,
  files: FileSystem,
): Opened {
  const { data, error } = stateSchema.safeParse(decodeState(bytes));
  if (error) throw new DamagedState(`its "${error.issues[0].path.slice(0, 4).join('.')}" is not valid`);
  const finder = new SourceFinder(files.path.dirname(file), options.sourceMap ?? {}, files);
  const paths = new Map<string, string>();
  const sources = new Map<string, string>();
  const linesOf = (text: string | undefined) => text && splitLines(text).join('\n');
  for (const [path, text] of data.sources) {
    const local = finder.find(path);
    if (local !== undefined && linesOf(readText(local, files)?.text) === linesOf(text)) paths.set(path, local);
    else sources.set(path, text);
  }
  const { board, corrections, rules, imageFolder: savedIn } = data;
  const imageFolder = savedIn && files.listFolder(savedIn).length > 0 ? savedIn : files.path.dirname(file);
  const firmware = withIndexes(
    { file, program: withPaths(data.program, paths), board, corrections, rules, imageFolder, warnings: [] },
    files,
  );
  const machine = buildMachine(firmware, { translate: options.translate }, (built) =>
    restoreChecked(built, data.snapshot),
  );
  return { firmware, machine, sources };
}
