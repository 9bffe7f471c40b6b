import type { Diagnostic } from '../../../base/diagnostics';
import { grouped } from '../../../base/numbers';
import { C_LIMITS } from './limits';
import { placeOf, rangeOf, type Position } from './position';

/** The names are clang's, so that `#pragma GCC diagnostic ignored "-Wname"` works. */
export type WarningCode =
  | 'array-bounds'
  | 'attributes'
  | 'constant-conversion'
  | 'deprecated-declarations'
  | 'discarded-qualifiers'
  | 'division-by-zero'
  | 'empty-body'
  | 'extra-tokens'
  | 'format'
  | 'implicit-function-declaration'
  | 'implicit-int'
  | 'incompatible-function-pointer-types'
  | 'incompatible-pointer-types'
  | 'int-conversion'
  | 'integer-overflow'
  | 'literal-range'
  | 'macro-redefined'
  | 'missing-declarations'
  | 'multichar'
  | 'parentheses'
  | 'pedantic'
  | 'pointer-sign'
  | 'pointer-to-int-cast'
  | 'return-mismatch'
  | 'return-stack-address'
  | 'return-type'
  | 'register-bank'
  | 'shift-count-overflow'
  | 'sizeof-array-argument'
  | 'tautological-compare'
  | 'tentative-definition-array'
  | 'trigraphs'
  | 'undefined-internal'
  | 'unknown-escape-sequence'
  | 'unknown-pragmas'
  | 'unused-result'
  | 'unused-value'
  | 'unused-variable'
  | 'user'
  | 'varargs'
  | 'visibility';

export interface Note {
  readonly position: Position;
  readonly message: string;
}

/** Ends the compilation. Its cause has been reported. */
export class FatalError extends Error {}

type Level = 'ignored' | 'warning' | 'error';

const MAX_CHAIN_SHOWN = 8;
const MAX_MESSAGE_LENGTH = 1000;

function chainOf(position: Position): Note[] {
  const macros: Note[] = [];
  for (let at = position; at.expansion; at = at.expansion.usedAt)
    macros.push({ position: at, message: `expanded from macro '${at.expansion.macro}'` });
  const includes: Note[] = [];
  for (let at = placeOf(position).source.includedAt; at; at = at.source.includedAt)
    includes.push({ position: at, message: 'in the file included from here' });
  return [...macros.reverse().slice(0, MAX_CHAIN_SHOWN), ...includes.slice(0, MAX_CHAIN_SHOWN)];
}

/** Predefined macros and `-D` have no file that an editor could open. */
const isInFile = ({ position }: Note) => !position.source.path.startsWith('<');

export class Reporter {
  readonly diagnostics: Diagnostic[] = [];
  errorCount = 0;
  /** `#pragma warningoff`. */
  isQuiet = false;
  /** Above 0 after `__extension__`. */
  extensionDepth = 0;
  private warningCount = 0;
  private levels = new Map<string, Level>();
  private readonly savedLevels: Map<string, Level>[] = [];
  private readonly seen = new Set<string>();
  private readonly extensionsSeen = new Set<string>();

  constructor(private readonly isPermissive = false) {}

  error(position: Position, message: string, ...notes: Note[]): void {
    this.addError('c', position, message, notes);
  }

  /** `what` is valid C or a known extension, which this compiler lacks. */
  unsupported(position: Position, what: string): void {
    this.addError('unsupported', position, `${what} is not supported`, []);
  }

  warning(code: WarningCode, position: Position, message: string, ...notes: Note[]): void {
    if (!this.warns(code) || placeOf(position).source.isBuiltIn) return;
    if (this.levels.get(code) === 'error') return this.addError(code, position, message, notes);
    if (this.warningCount > C_LIMITS.warnings) return;
    if (this.warningCount === C_LIMITS.warnings)
      message = `more than ${C_LIMITS.warnings} warnings: the rest are not shown`;
    if (this.add('warning', code, position, message, notes)) this.warningCount++;
  }

  /** Invalid C that old compilers took. It is an error, unless a pragma or the settings make it a warning. */
  violation(code: WarningCode, position: Position, message: string): void {
    if (this.isPermissive || this.isQuiet || this.levels.has(code)) this.warning(code, position, message);
    else this.addError(code, position, message, []);
  }

  /** C11 wants a diagnostic for `what`, but GCC and clang give it a meaning. Each kind is reported once. */
  extension(position: Position, what: string): void {
    if (
      this.extensionDepth > 0 ||
      position.source.isBuiltIn ||
      !this.warns('pedantic') ||
      this.extensionsSeen.has(what)
    )
      return;
    this.extensionsSeen.add(what);
    this.warning('pedantic', position, `${what} is an extension to C11`);
  }

  warns(code: WarningCode): boolean {
    return !this.isQuiet && this.levels.get(code) !== 'ignored';
  }

  fatal(position: Position, message: string, code = 'c'): never {
    this.add('error', code, position, message, []);
    this.errorCount++;
    throw new FatalError(message);
  }

  overLimit(position: Position, what: string, limit: number): never {
    return this.fatal(position, `${what}: the limit is ${grouped(limit)}`, 'limit');
  }

  setLevel(code: string, level: Level): void {
    this.levels.set(code, level);
  }

  pushLevels(): void {
    this.savedLevels.push(new Map(this.levels));
  }

  popLevels(): void {
    this.levels = this.savedLevels.pop() ?? new Map<string, Level>();
  }

  private addError(code: string, position: Position, message: string, notes: Note[]): void {
    if (this.errorCount === C_LIMITS.errors)
      this.fatal(position, `more than ${C_LIMITS.errors} errors: the rest are not shown`, 'limit');
    if (this.add('error', code, position, message, notes)) this.errorCount++;
  }

  private add(severity: Diagnostic['severity'], code: string, at: Position, text: string, notes: Note[]): boolean {
    const range = rangeOf(placeOf(at));
    const message = text.length > MAX_MESSAGE_LENGTH ? `${text.slice(0, MAX_MESSAGE_LENGTH)}...` : text;
    const key = `${range.file}:${range.line}:${range.column}:${message}`;
    if (this.seen.has(key)) return false;
    this.seen.add(key);
    const related = [...chainOf(at), ...notes.map((note) => ({ ...note, position: placeOf(note.position) }))]
      .filter(isInFile)
      .map((note) => ({ ...rangeOf(note.position), message: note.message }));
    this.diagnostics.push({ ...range, severity, code, message, ...(related.length > 0 ? { related } : {}) });
    return true;
  }
}
