import * as vscode from 'vscode';
import type { WatchpointEvent } from '../../../protocol/channel';
import type { Sessions } from './sessions';

/** Puts the breakpoints that are set in panels into the Breakpoints view, which keeps them from then on. */
export function listWatchpoints(sessions: Sessions): void {
  sessions.events.on(({ event, body }) => {
    if (event !== 'tlcs900.watchpoint') return;
    const { name, isSet } = body as WatchpointEvent;
    const listed = vscode.debug.breakpoints.filter(
      (each) => each instanceof vscode.FunctionBreakpoint && each.functionName === name,
    );
    vscode.debug.removeBreakpoints(listed);
    if (isSet) vscode.debug.addBreakpoints([new vscode.FunctionBreakpoint(name)]);
  });
}
