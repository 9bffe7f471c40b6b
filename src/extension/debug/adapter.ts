import type { DebugProtocol } from '@vscode/debugprotocol';
import { debug, DebugAdapterInlineImplementation, type DebugSession, type ExtensionContext } from 'vscode';
import { cliProcess } from '../common/cli-process';
import { TLCS900 } from '../common/names';
import { AdapterProcess } from './adapter-process';
import { StopDisplay } from './show-stop';

/** A session has none if its configuration names a `debugServer`. */
export type AdapterOf = (session: DebugSession) => AdapterProcess | undefined;

/** Each session gets a process of its own, so the emulator never holds up the editor. */
export function registerDebugAdapter(context: ExtensionContext): AdapterOf {
  const adapters = new WeakMap<DebugSession, AdapterProcess>();
  const stops = new StopDisplay(adapters);
  context.subscriptions.push(
    debug.registerDebugAdapterDescriptorFactory(TLCS900, {
      createDebugAdapterDescriptor(session) {
        const adapter = new AdapterProcess(cliProcess(context, 'dap'), session.workspaceFolder?.uri.fsPath);
        adapters.set(session, adapter);
        return new DebugAdapterInlineImplementation({
          onDidSendMessage: (listener) => ({
            dispose: adapter.toEditor.on((message) => void listener(stops.forEditor(session, message))),
          }),
          handleMessage: (message) => adapter.fromEditor(message as DebugProtocol.Request),
          dispose: () => adapter.dispose(),
        });
      },
    }),
  );
  return (session) => adapters.get(session);
}
