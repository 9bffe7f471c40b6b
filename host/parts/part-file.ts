import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import { format } from 'node:util';
import { compileFunction } from 'node:vm';
import { errorText, InputError } from '../../base/diagnostics';
import type { FileSystem } from '../../base/files';
import { findFile } from '../../base/find-file';
import { readText, splitLines } from '../../base/text';
import type { PartCode } from '../../emulator/board/common/part';
import type { CodePlace } from '../../emulator/board/common/part-reports';
import { RejectedInput } from '../../emulator/core/io';
import type { Board } from '../../types/tlcs900-part';
import { LINKS, moduleText, type ModuleText } from './module-text';
import { RESTRICTED_VARIABLE } from './trust';

type Exports = Record<string, unknown>;

const MAX_CHARACTERS = 4_000_000;
/** Turns of loops are counted, and not time, so that a part fails on every computer or on none. */
const MAX_TURNS_IN_HANDLER = 20_000_000;
const MAX_TURNS_IN_ATTACH = 500_000_000;
const WALL_CLOCK_TIMERS = ['setTimeout', 'setInterval', 'setImmediate'];
const LOG_METHODS = ['log', 'info', 'debug', 'warn', 'error', 'trace', 'dir', 'table'];

function wallClockTimer(name: string) {
  return () => {
    throw new Error(`${name} runs by the wall clock, but a part lives in emulated time: use board.timer()`);
  };
}

/** Stdout belongs to the UART, or to the debugger's protocol. */
function consoleOf(board: Board): object {
  const log = (...values: unknown[]) => board.log(format(...values));
  const silent = Object.keys(console).map((name): [string, unknown] => [name, () => {}]);
  return Object.fromEntries([...silent, ...LOG_METHODS.map((name): [string, unknown] => [name, log])]);
}

/** The part that was last started from each file. */
const running = new Map<string, PartFile>();

/** Node would end the process for it. */
function takeRejection(error: unknown): void {
  const owner = [...running.values()].find((part) => part.placeOf(error));
  if (!owner?.onRejection) throw error;
  owner.onRejection(error);
}

/** One part's JavaScript: its file, and those of the project that it imports. Node's own modules come from Node. */
export class PartFile implements PartCode {
  onRejection: PartCode['onRejection'];
  private readonly sources = new Map<string, ModuleText & { readonly text: string }>();
  private readonly modules = new Map<string, { exports: unknown }>();
  private readonly places = new WeakMap<object, CodePlace>();
  private turnsLeft = 0;

  /** Reads the file, but runs none of it. Throws `RejectedInput` or `InputError`. */
  constructor(
    name: string,
    readonly file: string,
    private readonly files: FileSystem,
  ) {
    if (process.env[RESTRICTED_VARIABLE]) {
      throw new RejectedInput(
        `the part "${name}" is JavaScript, which does not run in Restricted Mode: trust the folder`,
      );
    }
    if (!this.read(file)) throw new RejectedInput(`the file of the part "${name}" does not exist: ${file}`);
  }

  run(board: Board, settings: object): unknown {
    if (running.size === 0) process.on('unhandledRejection', takeRejection);
    running.set(this.file, this);
    this.turnsLeft = MAX_TURNS_IN_ATTACH;
    const exported = this.evaluate(this.file, board);
    const found = typeof exported === 'function' ? exported : (exported as Exports | undefined)?.default;
    if (typeof found === 'function') return (found as (board: Board, settings: object) => unknown)(board, settings);
    throw new Error('its file must have "export default function attach(board, settings)"');
  }

  beginCall(): void {
    this.turnsLeft = MAX_TURNS_IN_HANDLER;
  }

  placeOf(error: unknown): CodePlace | undefined {
    if (!(error instanceof Error)) return undefined;
    if (error instanceof InputError && error.place?.line !== undefined) return error.place;
    if (this.places.has(error)) return this.places.get(error);
    // A frame ends in FILE:LINE:COLUMN, and an error of the compiler starts with FILE:LINE. A path can hold anything.
    const lines = splitLines(error.stack ?? '');
    for (const frame of [...lines.filter((line) => /^\s+at /.test(line)), lines[0]]) {
      const [, before, line, column = 1] = /^(.*?):(\d+)(?::(\d+))?\)?$/.exec(frame) ?? [];
      const file = before && [...this.sources.keys()].find((known) => before.endsWith(known));
      if (file && Number(line) > 0) return { file, line: Number(line), column: Number(column) };
    }
    return undefined;
  }

  private read(file: string): boolean {
    const text = readText(file, this.files)?.text;
    if (text === undefined) return false;
    if (text.length > MAX_CHARACTERS) throw new InputError("a part's file is over the limit of 4 MB", { file });
    const code = /\.json$/i.test(file) ? `module.exports = ${text}` : text;
    this.sources.set(file, { ...moduleText(code, file), text });
    return true;
  }

  private evaluate(file: string, board: Board): unknown {
    const known = this.modules.get(file);
    if (known) return known.exports;
    const { body, isModule } = this.sources.get(file)!;
    const module = { exports: {} };
    this.modules.set(file, module);
    const dirname = this.files.path.dirname(file);
    const require = (specifier: string) => this.require(specifier, file, board).exports;
    const given: Exports = {
      ...Object.fromEntries(WALL_CLOCK_TIMERS.map((name) => [name, wallClockTimer(name)])),
      ...(!isModule && { module, exports: module.exports, require, __filename: file, __dirname: dirname }),
      console: consoleOf(board),
      [LINKS.loop]: () => {
        if (--this.turnsLeft < 0)
          throw new Error('this loop does not end. Emulated time stands still while a part runs');
      },
      [LINKS.exports]: module.exports,
      [LINKS.meta]: { url: pathToFileURL(file).href, filename: file, dirname },
      [LINKS.load]: (specifier: string, names: string[], offset: number) =>
        this.import(specifier, names, file, offset, board),
    };
    const run = compileFunction(body, Object.keys(given), { filename: file, lineOffset: -1 });
    Reflect.apply(run, isModule ? undefined : module.exports, Object.values(given));
    return module.exports;
  }

  private require(specifier: string, from: string, board: Board): { exports: unknown; isModule: boolean } {
    const { files } = this;
    if (!/^\.\.?[\\/]/.test(specifier)) return { exports: Module.createRequire(from)(specifier), isModule: false };
    const file = [specifier, `${specifier}.js`]
      .map((name) => findFile(name, [files.path.dirname(from)], files))
      .find((found) => found !== undefined);
    if (file === undefined || !(this.sources.has(file) || this.read(file))) {
      throw new Error(`there is no file ${specifier}`);
    }
    return { exports: this.evaluate(file, board), isModule: this.sources.get(file)!.isModule };
  }

  /** Imports are hoisted out of their lines, so their errors need a place of their own. */
  private import(specifier: string, names: readonly string[], from: string, offset: number, board: Board): Exports {
    try {
      const { exports, isModule } = this.require(specifier, from, board);
      const all = isModule ? (exports as Exports) : { ...(exports as Exports), default: exports };
      const missing = names.find((name) => !(name in all));
      if (missing !== undefined) throw new Error(`${specifier} does not export "${missing}"`);
      return all;
    } catch (error) {
      if (this.placeOf(error)) throw error;
      const before = splitLines(this.sources.get(from)!.text.slice(0, offset));
      const placed = new Error(splitLines(errorText(error))[0], { cause: error });
      this.places.set(placed, { file: from, line: before.length, column: before.at(-1)!.length + 1 });
      throw placed;
    }
  }
}
