import type { ExtensionContext } from 'vscode';
import { registerBuildTask } from './build-task';
import { registerClaimSources } from './claim-sources';
import { ProgramFinder } from './common/active-program';
import { registerEncodingWarning } from './common/encodings';
import { registerLanguageClient } from './common/language-client';
import { registerDebugAdapter } from './debug/adapter';
import { registerDebugCommands } from './debug/commands';
import { registerDebugConfiguration } from './debug/configuration';
import { registerDebugHover } from './debug/hover';
import { registerDebugProblems } from './debug/problems';
import { registerSourceEdits } from './debug/source-edits';
import { registerManual } from './manual';
import { registerNewProject } from './new-project';
import { registerProfile } from './profile';
import { registerPanels } from './register-panels';
import { registerTesting } from './testing';

export function activate(context: ExtensionContext): void {
  const client = registerLanguageClient(context);
  const finder = new ProgramFinder(client);
  const adapterOf = registerDebugAdapter(context);
  registerDebugConfiguration(context, finder);
  registerDebugCommands(context);
  registerDebugHover(context);
  registerDebugProblems(context);
  registerPanels(context, adapterOf, finder);
  registerTesting(context, client);
  registerProfile(context);
  registerBuildTask(context, finder);
  registerNewProject(context);
  registerManual(context);
  registerClaimSources(context);
  registerEncodingWarning(context);
  registerSourceEdits(context, adapterOf);
}
