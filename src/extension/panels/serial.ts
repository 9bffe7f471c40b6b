import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { SerialScreen } from './serial-screen';
import { programName, type Sessions } from './sessions';

/** One program's UART. Its terminal stays when the program ends, and serves its next run. */
class SerialLine extends SerialScreen {
  session: vscode.DebugSession | undefined;

  constructor(readonly program: unknown) {
    super();
  }

  end(): void {
    this.divide('The program has ended.');
    this.session = undefined;
  }

  protected get title(): string {
    return programName(this.session!);
  }

  protected async send(text: string): Promise<void> {
    await this.session?.customRequest('tlcs900.serial.send', { text });
  }
}

/** The Serial terminals. They show the `stdout` events that the Debug Console logs too, as a terminal would. */
export class SerialTerminals {
  private readonly lines = new Set<SerialLine>();

  constructor(
    private readonly sessions: Sessions,
    private readonly isBottomInUse: () => boolean,
  ) {
    sessions.restarted.on((session) => this.lineOf(session).divide('The program has been restarted.'));
    sessions.events.on(({ session, event, body }) => {
      if (event !== 'output') return;
      const { category, output } = body as DebugProtocol.OutputEvent['body'];
      if (category === 'stdout') this.lineOf(session).receive(output);
    });
    sessions.changed.on(() => {
      for (const line of this.lines) {
        if (line.session && !sessions.all.has(line.session)) line.end();
      }
      // A program that waits for input sends nothing, and must still be joined to its old terminal.
      for (const session of sessions.all) this.lineOf(session);
    });
  }

  offer(session: vscode.DebugSession): void {
    this.lineOf(session).show(false, this.isBottomInUse());
  }

  show(): void {
    const { current } = this.sessions;
    if (current) return this.lineOf(current).show(true, this.isBottomInUse());
    void vscode.window.showInformationMessage(
      'The serial terminal needs a running program. Press F5 in a source file.',
    );
  }

  private lineOf(session: vscode.DebugSession): SerialLine {
    const program: unknown = session.configuration.program;
    const lines = [...this.lines];
    const line =
      lines.find((other) => other.session === session) ??
      lines.find((other) => !other.session && other.program === program) ??
      new SerialLine(program);
    line.session = session;
    this.lines.add(line);
    return line;
  }
}
