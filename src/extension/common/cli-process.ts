import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { workspace, type ExtensionContext } from 'vscode';
import { RESTRICTED_VARIABLE } from '../../../host/parts/trust';

export interface CliProcess {
  readonly command: string;
  readonly args: string[];
  readonly env: NodeJS.ProcessEnv;
}

/** How to run the `tlcs900` command on the editor's own Node, so that users need no other. */
export function cliProcess(context: ExtensionContext, ...args: string[]): CliProcess {
  // The launch configurations in .vscode/ set this, to attach to the adapter and the language server.
  const inspectPort = process.env[`TLCS900_INSPECT_${args[0].toUpperCase()}`];
  return {
    command: process.execPath,
    args: [...(inspectPort ? [`--inspect=${inspectPort}`] : []), context.asAbsolutePath('dist/cli.js'), ...args],
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1', ...(!workspace.isTrusted && { [RESTRICTED_VARIABLE]: '1' }) },
  };
}

/** Runs the command to its end, and gives what it printed. If it fails, its own message is thrown. */
export async function runCli(context: ExtensionContext, ...words: string[]): Promise<string> {
  const { command, args, env } = cliProcess(context, ...words);
  try {
    return (await promisify(execFile)(command, args, { env })).stdout;
  } catch (error) {
    throw new Error((error as { stderr?: string }).stderr?.trim() || String(error), { cause: error });
  }
}
