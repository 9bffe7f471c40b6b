import * as vscode from 'vscode';
import { TerminalText } from './terminal-text';

/** Kept for a terminal that is opened late. */
const BACKLOG_CHARACTERS = 2 ** 16;

const aside = (text: string) => `\r\n\x1b[0;2m[${text}]\x1b[0m\r\n`;

/** A terminal on a UART, emulated or real. */
export abstract class SerialScreen {
  private terminal: vscode.Terminal | undefined;
  private screen: vscode.EventEmitter<string> | undefined;
  private readonly text = new TerminalText();
  private backlog = '';
  private hasNewText = false;

  protected abstract readonly title: string;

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

  protected note(text: string): void {
    this.write(aside(text));
  }

  protected abstract send(text: string): Promise<void>;

  /** The user has closed the terminal. */
  protected closed(): void {}

  private write(text: string): void {
    this.backlog = (this.backlog + text).slice(-BACKLOG_CHARACTERS);
    this.screen?.fire(text);
  }

  private createTerminal(location: vscode.TerminalEditorLocationOptions | undefined): vscode.Terminal {
    const screen = new vscode.EventEmitter<string>();
    const pty: vscode.Pseudoterminal = {
      onDidWrite: screen.event,
      open: () => (this.screen = screen).fire(this.backlog),
      close: () => {
        this.terminal = this.screen = undefined;
        this.closed();
      },
      handleInput: (text) =>
        void this.send(text).catch((error: Error) =>
          screen.fire(aside(`Not sent: ${this.text.convert(error.message)}`)),
        ),
    };
    const name = `Serial: ${this.title}`;
    return vscode.window.createTerminal({
      name,
      pty,
      location,
      iconPath: new vscode.ThemeIcon('plug'),
      isTransient: true,
    });
  }
}
