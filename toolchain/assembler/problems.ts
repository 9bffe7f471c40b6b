import { SFRS } from '../../chip/sfr/table';
import type { Diagnostic, SourceRange } from '../diagnostics';
import type { DiagnosticCode } from './analysis';
import type { Module } from './module';
import { quoted, type SourceError, type Span } from './source-error';
import { suggestion } from '../suggest';
import { DuplicateError } from './symbol';
import { describeNumber, type Integer } from './values';

const SIZE_NAMES: Record<number, string> = { 1: 'a byte', 2: 'a word', 3: '24 bits', 4: 'a long' };
const SHOWN_CALLS = 8;
/** Each one compares the name with every symbol. */
const SUGGESTIONS = 30;

/** Reports what is wrong with a module's current statement. With no span, a problem concerns all of it. */
export class Problems {
  count = 0;
  private suggestions = 0;
  private readonly given = new Set<DiagnosticCode>();

  constructor(private readonly module: Module) {}

  error(code: DiagnosticCode, message: string, span?: Span, hint?: () => string): void {
    this.report('error', code, message, span, hint);
  }

  warning(code: DiagnosticCode, message: string, span?: Span): void {
    this.report('warning', code, message, span);
  }

  /** For what would otherwise be said of every line. */
  once(severity: Diagnostic['severity'], code: DiagnosticCode, message: string, span?: Span): void {
    if (!this.given.has(code)) this.report(severity, code, message, span);
    this.given.add(code);
  }

  caught(error: SourceError): void {
    const first = error instanceof DuplicateError ? error.first.range : undefined;
    const where =
      error instanceof DuplicateError ? (first ? ` at ${this.shortPlace(first)}` : " by the build's options") : '';
    this.report(
      'error',
      error.code,
      error.message + where,
      error.span,
      undefined,
      first && { ...first, message: 'the first definition' },
    );
  }

  undefinedSymbol(name: string, span: Span): void {
    const { module } = this;
    // It may be defined further down; or its definition has been reported.
    if (module.session.pass === 1 || module.symbols.isPostponed(name)) return;
    const message = /^[-+]/.test(name)
      ? `there is no nameless label for ${quoted(name)}`
      : module.externs.has(name)
        ? `no module makes ${quoted(name)} public`
        : `${quoted(name)} is not defined`;
    this.error('undefined-symbol', message, span, () => this.hintFor(name));
  }

  private hintFor(name: string): string {
    const { module } = this;
    if (/^[a-f][\da-f]*h$/i.test(name)) return `; a hex number starts with a digit: 0${name}`;
    if (module.externs.has(name)) return '';
    if (module.dialect === 'asm900' && module.session.peekExport(name, module)) return "; declare it 'extern'";
    if (this.suggestions++ >= SUGGESTIONS) return '';
    return suggestion(
      name,
      [...module.symbols.all, ...SFRS].map((known) => known.name),
    );
  }

  checkRange(value: number, min: number, max: number, what: string, span: Span): boolean {
    if (value >= min && value <= max) return true;
    const allowed = min === max ? describeNumber(min) : `${describeNumber(min)} to ${describeNumber(max)}`;
    this.error('value-out-of-range', `${what} must be ${allowed}, not ${describeNumber(value)}`, span);
    return false;
  }

  /** Signed and unsigned values both fit. asm900 computes in 32 bits, so there the complement of one fits too. */
  checkFits(value: Integer, size: number, span: Span, hint = ''): void {
    const limit = size === 4 ? 2 ** 32 : 1 << (8 * size);
    const fits =
      this.module.dialect === 'as'
        ? value >= -limit / 2 && value < limit
        : value < 2 ** 32 && (Number(value) | 0) >= -limit && (Number(value) | 0) < limit;
    if (!fits)
      this.error('value-out-of-range', `${describeNumber(value)} does not fit in ${SIZE_NAMES[size]}${hint}`, span);
  }

  private shortPlace({ file, line }: Pick<SourceRange, 'file' | 'line'>): string {
    return `${this.module.session.sources.files.path.basename(file)}:${line}`;
  }

  private report(
    severity: Diagnostic['severity'],
    code: DiagnosticCode,
    message: string,
    span?: Span,
    hint?: () => string,
    other?: SourceRange & { message: string },
  ): void {
    const { statement, session, expansion } = this.module;
    this.count++;
    const { range } = statement.locate(span ?? statement.line.span);
    const related = other ? [other] : [];
    for (let outer = expansion; outer && related.length < SHOWN_CALLS; outer = outer.parent) {
      const { macro, call } = outer;
      if (macro)
        related.push({ ...call.locate(call.line.mnemonic!).range, message: `in this call of ${quoted(macro.name)}` });
    }
    const outermost = expansion?.calls?.at(-1);
    const isAtCall = !outermost || (outermost.file === range.file && outermost.line === range.line);
    const addition = () =>
      (hint?.() ?? '') + (isAtCall ? '' : ` (in the macro called at ${this.shortPlace(outermost)})`);
    session.reporter.add(severity, code, message, range, { related, addition });
    if (code !== 'limit') session.budget.spend(severity === 'error' ? 40 : 8);
  }
}
