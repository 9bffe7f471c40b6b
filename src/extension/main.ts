import type { ExtensionContext } from 'vscode';
import { registerBuildTask } from './build-task';
import { registerClaimSources } from './claim-sources';
import { registerDebugAdapter } from './debug/adapter';
import { registerDebugCommands } from './debug/commands';
import { registerDebugConfiguration } from './debug/configuration';
import { registerDebugHover } from './debug/hover';
import { registerDebugProblems } from './debug/problems';
import { registerLanguageClient } from './language-client';
import { registerNewProject } from './new-project';
import { registerPanels } from './panels';
import { registerProfile } from './profile';
import { registerTesting } from './testing';

export function activate(context: ExtensionContext): void {
  const client = registerLanguageClient(context);
  const adapterOf = registerDebugAdapter(context);
  registerDebugConfiguration(context);
  registerDebugCommands(context);
  registerDebugHover(context);
  registerDebugProblems(context);
  registerPanels(context, adapterOf);
  registerTesting(context, client);
  registerProfile(context);
  registerBuildTask(context);
  registerNewProject(context);
  registerClaimSources(context);
}
