import { commands, ConfigurationTarget, workspace, type ExtensionContext } from 'vscode';
import { SOURCE_ENDINGS, TLCS900 } from './common/names';

/** Other extensions claim the same endings. A workspace setting outranks them all. */
async function claimSources(): Promise<void> {
  const files = workspace.getConfiguration('files');
  const existing = files.inspect<Record<string, string>>('associations')?.workspaceValue;
  const ours = Object.fromEntries(SOURCE_ENDINGS.map((ending) => [`*.${ending}`, TLCS900]));
  await files.update('associations', { ...existing, ...ours }, ConfigurationTarget.Workspace);
}

export function registerClaimSources(context: ExtensionContext): void {
  context.subscriptions.push(commands.registerCommand('tlcs900.claimSources', claimSources));
}
