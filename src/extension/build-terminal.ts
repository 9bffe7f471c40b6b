import { spawn, type ChildProcess } from 'node:child_process';
import { dirname, relative } from 'node:path';
import { EventEmitter, type Pseudoterminal } from 'vscode';
import { makeFolder } from '../../host/files/disk';
import { reasonOf } from '../../host/files/node-files';
import type { CliProcess } from './common/cli-process';

/** Runs one build with no shell in between, so a file name is never read as a command. */
export class BuildTerminal implements Pseudoterminal {
  private readonly written = new EventEmitter<string>();
  private readonly closed = new EventEmitter<number>();
  readonly onDidWrite = this.written.event;
  readonly onDidClose = this.closed.event;
  private child?: ChildProcess;

  constructor(
    private readonly cli: CliProcess,
    private readonly cwd: string,
    private readonly output: string,
  ) {}

  open(): void {
    try {
      makeFolder(dirname(this.output));
    } catch (error) {
      this.finish(2, `Cannot create ${dirname(this.output)}: ${reasonOf(error)}`);
      return;
    }
    const { command, args, env } = this.cli;
    const child = spawn(command, args, { cwd: this.cwd, env });
    this.child = child;
    for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', this.write);
    child.on('error', (error) => this.write(`Cannot start the build: ${reasonOf(error)}\n`));
    child.on('close', (status) =>
      this.finish(status ?? 1, status === 0 ? `Built ${relative(this.cwd, this.output)}` : 'The build failed.'),
    );
  }

  close(): void {
    this.child?.kill();
  }

  private readonly write = (text: string) => this.written.fire(text.replace(/\r?\n/g, '\r\n'));

  private finish(status: number, summary: string): void {
    this.write(`${summary}\n`);
    this.closed.fire(status);
  }
}
