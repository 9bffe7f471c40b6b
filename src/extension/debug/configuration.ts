import { existsSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import * as vscode from 'vscode';
import { PROJECT_FILE_NAME } from '../../../toolchain/build/project-schema';
import { activeFile, frontFile, type ProgramFinder } from '../common/active-program';
import { TLCS900 } from '../common/names';
import { shortNameOf } from '../common/program-files';
import { withLoadAddress } from './load-address';

type Folder = vscode.WorkspaceFolder | undefined;

const MAX_PROJECTS_OFFERED = 50;
const LAST_LAUNCH = 'debug.lastLaunch';

function launchOf(program: string, name = shortNameOf(program)): vscode.DebugConfiguration {
  return { type: TLCS900, request: 'launch', name, program };
}

/** A configuration that still works when the folder moves. */
function portableLaunchOf(program: string, folder: Folder): vscode.DebugConfiguration {
  if (!folder) return launchOf(program);
  const path = relative(folder.uri.fsPath, program).replaceAll(sep, '/');
  // No relative path leads to another drive.
  if (isAbsolute(path)) return launchOf(program);
  return launchOf(`\${workspaceFolder}/${path}`, `Debug ${path}`);
}

async function offeredLaunches(finder: ProgramFinder, folder: Folder): Promise<vscode.DebugConfiguration[]> {
  const pattern = folder && new vscode.RelativePattern(folder, `**/${PROJECT_FILE_NAME}`);
  const projects = pattern ? await vscode.workspace.findFiles(pattern, undefined, MAX_PROJECTS_OFFERED) : [];
  const programs = new Set([await finder.activeProgram(folder?.uri), ...projects.map((uri) => uri.fsPath).sort()]);
  return [...programs].flatMap((program) => (program === undefined ? [] : portableLaunchOf(program, folder)));
}

/** The adapter builds from the disk. A file that has no name yet is given one first. */
async function saveSources(): Promise<boolean> {
  const file = activeFile();
  if (file?.scheme === 'untitled' && !(await vscode.workspace.save(file))) return false;
  if (vscode.workspace.getConfiguration('debug').get('saveBeforeStart') !== 'none') await vscode.workspace.saveAll();
  return true;
}

/** Fills in what F5 without a launch.json, or a configuration without a program, leaves open. */
async function complete(
  finder: ProgramFinder,
  folder: Folder,
  given: vscode.DebugConfiguration,
): Promise<vscode.DebugConfiguration | undefined> {
  let program: unknown = given.program;
  if (program === undefined) {
    if (!(await saveSources())) return undefined;
    program = await finder.activeProgram(folder?.uri);
  }
  if (typeof program !== 'string' || program === '') {
    const advice =
      given.program === undefined
        ? 'Open a TLCS-900 source file and start again, or right-click an image in the Explorer.'
        : '"program" must be a path.';
    void vscode.window.showErrorMessage(`There is no program to debug. ${advice}`);
    return undefined;
  }
  const settings = vscode.workspace.getConfiguration(`${TLCS900}.debug`, folder);
  return {
    ...launchOf(program),
    stopOnEntry: settings.get<boolean>('stopOnEntry'),
    speed: settings.get<string>('speed'),
    translate: settings.get<boolean>('translate'),
    ...given,
  };
}

function withAbsolutePaths(folder: Folder, given: vscode.DebugConfiguration): vscode.DebugConfiguration {
  const absolute = (path: unknown) => (folder && typeof path === 'string' ? resolve(folder.uri.fsPath, path) : path);
  return { ...given, program: absolute(given.program), symbols: absolute(given.symbols) };
}

async function start(finder: ProgramFinder, clicked: unknown, noDebug: boolean): Promise<boolean> {
  const file = clicked instanceof vscode.Uri ? clicked : activeFile();
  const folder = (file && vscode.workspace.getWorkspaceFolder(file)) ?? vscode.workspace.workspaceFolders?.[0];
  const launch =
    file?.scheme === 'file'
      ? launchOf(await finder.programOf(file))
      : { type: TLCS900, request: 'launch', name: 'TLCS-900' };
  return vscode.debug.startDebugging(folder, launch, { noDebug });
}

/** F5 where VS Code would not know which debugger is meant: in a project file, an image or a panel. */
async function startFromAnywhere(
  context: vscode.ExtensionContext,
  finder: ProgramFinder,
  noDebug: boolean,
): Promise<unknown> {
  const file = frontFile();
  const last = context.workspaceState.get<vscode.DebugConfiguration>(LAST_LAUNCH);
  if (!file && last && existsSync(String(last.program))) {
    const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(String(last.program)));
    return vscode.debug.startDebugging(folder, last, { noDebug });
  }
  const folders = vscode.workspace.workspaceFolders ?? [];
  const hasLaunches = folders.some(
    (folder) => vscode.workspace.getConfiguration('launch', folder).get<unknown[]>('configurations')?.length,
  );
  if (hasLaunches) return vscode.commands.executeCommand(`workbench.action.debug.${noDebug ? 'run' : 'start'}`);
  return start(finder, file, noDebug);
}

/** Without what belongs to one session alone. A download is not repeated unasked. */
function rememberLaunch(context: vscode.ExtensionContext, { type, configuration }: vscode.DebugSession): void {
  if (type !== TLCS900 || '__clientShowsDownload' in configuration) return;
  const lasting = Object.entries(configuration).filter(([key]) => !/^(?:__|noDebug$|testRun$)/.test(key));
  void context.workspaceState.update(LAST_LAUNCH, Object.fromEntries(lasting));
}

export function registerDebugConfiguration(context: vscode.ExtensionContext, finder: ProgramFinder): void {
  const { Dynamic } = vscode.DebugConfigurationProviderTriggerKind;
  context.subscriptions.push(
    vscode.debug.registerDebugConfigurationProvider(TLCS900, {
      provideDebugConfigurations: async (folder) => [
        portableLaunchOf(
          (await finder.activeProgram(folder?.uri)) ?? resolve(folder?.uri.fsPath ?? '', 'main.asm'),
          folder,
        ),
      ],
      resolveDebugConfiguration: (folder, given) => complete(finder, folder, given),
      resolveDebugConfigurationWithSubstitutedVariables: (folder, given) =>
        withLoadAddress(withAbsolutePaths(folder, given), context.workspaceState),
    }),
    vscode.debug.registerDebugConfigurationProvider(
      TLCS900,
      { provideDebugConfigurations: (folder) => offeredLaunches(finder, folder) },
      Dynamic,
    ),
    vscode.debug.onDidStartDebugSession((session) => rememberLaunch(context, session)),
    vscode.commands.registerCommand('tlcs900.start', (options?: { noDebug?: boolean }) =>
      startFromAnywhere(context, finder, options?.noDebug ?? false),
    ),
    vscode.commands.registerCommand('tlcs900.debug', (clicked) => start(finder, clicked, false)),
    vscode.commands.registerCommand('tlcs900.run', (clicked) => start(finder, clicked, true)),
  );
}
