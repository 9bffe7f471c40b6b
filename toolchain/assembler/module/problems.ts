import type { Diagnostic, SourceRange } from '../../../base/diagnostics';
import { suggestion } from '../../../base/suggest';
import { SFRS } from '../../../chip/sfr/table';
import { quoted, type DiagnosticCode, type SourceError, type Span } from '../../errors/source-error';
import { describeNumber, fitsIn, SIZE_NAMES, type Integer } from '../../expressions/values';
import { DuplicateError, isNameless } from '../../object/symbol';
import type { Module } from './module';

type Related = SourceRange & { message: string };

const SHOWN_CALLS = 8;
const MAX_NAMES_COMPARED = 300_000;

/** Reports what is wrong with a module's current statement. With no span, a problem concerns all of it. */
export class Problems {
  count = 0;
  private compared = 0;
  private readonly given = new Set<DiagnosticCode>();

  constructor(private readonly module: Module) {}

  error(code: DiagnosticCode, message: string, span?: Span, hint?: () => string): void {
    const { option } = this.module;
    if (option === undefined || code === 'limit') this.report('error', code, message, span, hint);
    else
      this.report(
        'error',
        'bad-define',
        `the build's options define ${quoted(option.name)} as ${quoted(option.text)}: ${message}`,
      );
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
    const { code, message, span } = error;
    if (!(error instanceof DuplicateError)) return this.error(code, message, span);
    const first = error.first.range;
    if (!first) return this.error(code, `${message} by the build's options`, span);
    const related = { ...first, message: 'the first definition' };
    this.report('error', code, `${message} at ${this.shortPlace(first)}`, span, undefined, related);
  }

  undefinedSymbol(name: string, span: Span): void {
    const { module } = this;
    // It may be defined further down; or its definition has been reported.
    if (module.build.pass === 1 || module.symbols.isPostponed(name)) return;
    const message = isNameless(name)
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
    if (module.dialect === 'asm900' && module.build.peekExport(name, module)) return "; declare it 'extern'";
    if (!this.maySuggest(module.symbols.all.length + SFRS.length)) return '';
    return suggestion(
      name,
      [...module.symbols.all, ...SFRS].map((known) => known.name),
    );
  }

  /** Each suggestion compares a name with all the others, so only the first errors of a large program get one. */
  maySuggest(candidates: number): boolean {
    const hasRoom = this.compared < MAX_NAMES_COMPARED;
    this.compared += candidates;
    return hasRoom;
  }

  checkRange(value: number, min: number, max: number, what: string, span: Span): boolean {
    if (value >= min && value <= max) return true;
    const allowed = min === max ? describeNumber(min) : `${describeNumber(min)} to ${describeNumber(max)}`;
    this.error('value-out-of-range', `${what} must be ${allowed}, not ${describeNumber(value)}`, span);
    return false;
  }

  checkFits(value: Integer, size: number, span: Span, hint = ''): void {
    if (fitsIn(value, size, this.module.dialect)) return;
    this.error('value-out-of-range', `${describeNumber(value)} does not fit in a ${SIZE_NAMES[size]}${hint}`, span);
  }

  private shortPlace({ file, line }: Pick<SourceRange, 'file' | 'line'>): string {
    return `${this.module.build.sources.files.path.basename(file)}:${line}`;
  }

  private report(
    severity: Diagnostic['severity'],
    code: DiagnosticCode,
    message: string,
    span?: Span,
    hint?: () => string,
    other?: Related,
  ): void {
    const { statement, build, expansion } = this.module;
    this.count++;
    const { range } = statement.locate(span ?? statement.line.span);
    if (build.reporter.wants(severity, code, message, range)) {
      const outermost = expansion?.calls?.at(-1);
      const isAtCall = !outermost || (outermost.file === range.file && outermost.line === range.line);
      const addition = () =>
        (hint?.() ?? '') + (isAtCall ? '' : ` (in the macro called at ${this.shortPlace(outermost)})`);
      build.reporter.add(severity, code, message, range, { related: this.withCalls(other ? [other] : []), addition });
    }
    if (code !== 'limit') build.budget.spend(severity === 'error' ? 40 : 8);
  }

  private withCalls(related: Related[]): Related[] {
    for (let outer = this.module.expansion; outer && related.length < SHOWN_CALLS; outer = outer.parent) {
      const { macro, call } = outer;
      if (macro)
        related.push({ ...call.locate(call.line.mnemonic!).range, message: `in this call of ${quoted(macro.name)}` });
    }
    return related;
  }
}
