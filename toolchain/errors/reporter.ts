import type { Diagnostic, SourceRange } from '../../base/diagnostics';
import { LIMITS } from './limits';
import type { DiagnosticCode } from './source-error';

export interface Details {
  readonly related?: Diagnostic['related'];
  /** Words to add to the message. Asked for only if the problem is still there in the last pass. */
  readonly addition?: () => string;
}

function keyOf(code: DiagnosticCode, message: string, { file, line, column }: SourceRange): string {
  return `${file}:${line}:${column}:${code === 'user' || code === 'link' ? message : code}`;
}

/** One pass's diagnostics. A place in a macro or repetition has each kind of problem once. */
export class Reporter {
  private readonly entries = new Map<string, Diagnostic & Details>();
  private readonly counts = { error: 0, warning: 0 };

  /** False for a problem that has been reported, and once there are too many. A limit is always reported. */
  wants(severity: Diagnostic['severity'], code: DiagnosticCode, message: string, range: SourceRange): boolean {
    const hasRoom = this.counts[severity] <= LIMITS.diagnostics || code === 'limit';
    return hasRoom && !this.entries.has(keyOf(code, message, range));
  }

  add(
    severity: Diagnostic['severity'],
    code: DiagnosticCode,
    message: string,
    range: SourceRange,
    details?: Details,
  ): void {
    if (!this.wants(severity, code, message, range)) return;
    const isOneTooMany = this.counts[severity]++ === LIMITS.diagnostics && code !== 'limit';
    const said = isOneTooMany
      ? { code: 'limit', message: `more than ${LIMITS.diagnostics} ${severity}s: the rest are not shown` }
      : { code, message, ...details };
    this.entries.set(keyOf(code, message, range), { ...range, severity, ...said });
  }

  error(code: DiagnosticCode, message: string, range: SourceRange, details?: Details): void {
    this.add('error', code, message, range, details);
  }

  has(code: DiagnosticCode): boolean {
    return [...this.entries.values()].some((entry) => entry.code === code && entry.severity === 'error');
  }

  diagnostics(only?: DiagnosticCode): Diagnostic[] {
    return [...this.entries.values()]
      .filter(({ code }) => !only || code === only)
      .map(({ addition, related, ...diagnostic }) => ({
        ...diagnostic,
        message: diagnostic.message + (addition?.() ?? ''),
        ...(related?.length ? { related } : {}),
      }));
  }
}
