import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { Diagnostic, SourceRange } from '../../../base/diagnostics';
import { TLCS900 } from '../common/names';

/** The body of the adapter's `tlcs900.diagnostics` event. It replaces the session's earlier set from that source. */
interface DiagnosticsEvent {
  readonly source: 'build' | 'rules';
  readonly diagnostics: readonly Diagnostic[];
}

interface Report extends DiagnosticsEvent {
  readonly session: vscode.DebugSession;
}

const LABELS = { build: 'tlcs900 build', rules: 'tlcs900 run' };

const fileKey = ({ file }: SourceRange) => vscode.Uri.file(file).toString();
const problemKey = ({ range, message }: vscode.Diagnostic) => `${range.start.line}:${message}`;

function rangeOf({ line, column, endColumn }: SourceRange): vscode.Range {
  const fromZero = (position: number) => Math.max(0, position - 1);
  return new vscode.Range(fromZero(line), fromZero(column), fromZero(line), fromZero(endColumn));
}

function toProblem(diagnostic: Diagnostic, source: string): vscode.Diagnostic {
  const severity = vscode.DiagnosticSeverity[diagnostic.severity === 'error' ? 'Error' : 'Warning'];
  const relatedInformation = diagnostic.related?.map((place) => ({
    location: new vscode.Location(vscode.Uri.file(place.file), rangeOf(place)),
    message: place.message,
  }));
  const problem = new vscode.Diagnostic(rangeOf(diagnostic), diagnostic.message, severity);
  return Object.assign(problem, { source, code: diagnostic.code, relatedInformation });
}

/** What debug sessions have reported, less what the user ignores and the language server shows already. It outlasts the session. */
class SessionProblems {
  readonly collection = vscode.languages.createDiagnosticCollection('tlcs900-debug');
  private reports: Report[] = [];

  replace(report: Report): void {
    const others = this.reports.filter(({ session, source }) => session !== report.session || source !== report.source);
    this.update([...others, report]);
  }

  keepOnly(sessions: ReadonlySet<vscode.DebugSession>): void {
    this.update(this.reports.filter(({ session }) => sessions.has(session)));
  }

  /** After an edit the places no longer hold. */
  forget(uri: vscode.Uri): void {
    const elsewhere = (diagnostic: Diagnostic) => fileKey(diagnostic) !== uri.toString();
    if (this.reports.every(({ diagnostics }) => diagnostics.every(elsewhere))) return;
    this.update(this.reports.map((report) => ({ ...report, diagnostics: report.diagnostics.filter(elsewhere) })));
  }

  hasBuildErrors(session: vscode.DebugSession): boolean {
    const build = this.reports.find((report) => report.session === session && report.source === 'build');
    return build?.diagnostics.some(({ severity }) => severity === 'error') ?? false;
  }

  show(): void {
    const byFile = new Map<string, Map<string, vscode.Diagnostic>>();
    this.collection.forEach((uri) => byFile.set(uri.toString(), new Map()));
    const ignored = vscode.workspace.getConfiguration(TLCS900).get<string[]>('warnings.ignore', []);
    for (const { source, diagnostics } of this.reports) {
      for (const diagnostic of diagnostics) {
        if (diagnostic.severity === 'warning' && ignored.includes(diagnostic.code ?? '')) continue;
        const file = fileKey(diagnostic);
        const problem = toProblem(diagnostic, LABELS[source]);
        byFile.set(file, (byFile.get(file) ?? new Map<string, vscode.Diagnostic>()).set(problemKey(problem), problem));
      }
    }
    for (const [file, problems] of byFile) this.showIn(vscode.Uri.parse(file), problems);
  }

  private showIn(uri: vscode.Uri, problems: Map<string, vscode.Diagnostic>): void {
    for (const other of vscode.languages.getDiagnostics(uri)) {
      if (!Object.values(LABELS).includes(other.source ?? '')) problems.delete(problemKey(other));
    }
    // Setting them raises the event that leads here, so an equal set must be left alone.
    const shown = this.collection.get(uri) ?? [];
    if (shown.length === problems.size && shown.every((problem) => problems.has(problemKey(problem)))) return;
    this.collection.set(uri, problems.size > 0 ? [...problems.values()] : undefined);
  }

  private update(reports: Report[]): void {
    this.reports = reports;
    this.show();
  }
}

export function registerDebugProblems(context: vscode.ExtensionContext): void {
  const problems = new SessionProblems();
  const running = new Set<vscode.DebugSession>();

  // A tracker, unlike the custom event API, also hears a session whose launch fails.
  const track = (session: vscode.DebugSession): vscode.DebugAdapterTracker => {
    let hasFailedToLaunch = false;
    const showBuildErrors = () => {
      if (problems.hasBuildErrors(session)) void vscode.commands.executeCommand('workbench.panel.markers.view.focus');
    };
    return {
      onWillStartSession() {
        problems.keepOnly(running);
        running.add(session);
      },
      onDidSendMessage(message: Partial<DebugProtocol.Event & DebugProtocol.Response>) {
        if (message.event === 'tlcs900.diagnostics')
          problems.replace({ ...(message.body as DiagnosticsEvent), session });
        if (message.success !== false) return;
        hasFailedToLaunch ||= message.command === 'launch';
        if (message.command === 'restart') showBuildErrors();
      },
      onWillStopSession() {
        running.delete(session);
        // Not sooner: VS Code answers a failed launch by opening the Debug Console, which would cover Problems.
        if (hasFailedToLaunch) showBuildErrors();
      },
    };
  };

  context.subscriptions.push(
    problems.collection,
    vscode.debug.registerDebugAdapterTrackerFactory(TLCS900, { createDebugAdapterTracker: track }),
    vscode.debug.onDidTerminateDebugSession((session) => running.delete(session)),
    vscode.languages.onDidChangeDiagnostics(() => problems.show()),
    vscode.workspace.onDidChangeConfiguration(() => problems.show()),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length > 0) problems.forget(document.uri);
    }),
  );
}
