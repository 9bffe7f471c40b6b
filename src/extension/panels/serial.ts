import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { programName, type Sessions } from './sessions';
import { TerminalText } from './terminal-text';

/** Kept for a terminal that is opened late. */
const BACKLOG_CHARACTERS = 2 ** 16;

const aside = (text: string) => `\r\n\x1b[0;2m[${text}]\x1b[0m\r\n`;

/** One program's UART. Its terminal stays when the program ends, and serves its next run. */
class SerialLine {
  session: vscode.DebugSession | undefined;
  private terminal: vscode.Terminal | undefined;
  private screen: vscode.EventEmitter<string> | undefined;
  private readonly text = new TerminalText();
  private backlog = '';
  private hasNewText = false;

  constructor(readonly program: unknown) {}

  /** If the bottom panel is in use, a new terminal opens beside the source, and an old one waits to be asked for. */
  show(isAsked: boolean, isBottomInUse: boolean): void {
    if (this.terminal && isBottomInUse && !isAsked) return;
    const beside = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: !isAsked };
    this.terminal ??= this.createTerminal(isBottomInUse ? beside : undefined);
    this.terminal.show(!isAsked);
  }

  receive(text: string): void {
    this.hasNewText = true;
    this.write(this.text.convert(text));
  }

  /** Sets what this run has sent apart from the next run's. */
  divide(why: string): void {
    if (this.hasNewText) this.write(aside(why));
    this.hasNewText = false;
  }

  end(): void {
    this.divide('The program has ended.');
    this.session = undefined;
  }

  private write(text: string): void {
    this.backlog = (this.backlog + text).slice(-BACKLOG_CHARACTERS);
    this.screen?.fire(text);
  }

  private createTerminal(location: vscode.TerminalEditorLocationOptions | undefined): vscode.Terminal {
    const screen = new vscode.EventEmitter<string>();
    const pty: vscode.Pseudoterminal = {
      onDidWrite: screen.event,
      open: () => (this.screen = screen).fire(this.backlog),
      close: () => (this.terminal = this.screen = undefined),
      handleInput: (text) =>
        void this.session
          ?.customRequest('tlcs900.serial.send', { text })
          .then(undefined, (error: Error) => screen.fire(aside(`Not sent: ${this.text.convert(error.message)}`))),
    };
    const name = `Serial: ${programName(this.session!)}`;
    return vscode.window.createTerminal({
      name,
      pty,
      location,
      iconPath: new vscode.ThemeIcon('plug'),
      isTransient: true,
    });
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
