import { serveSourceEdits } from './requests/source-edits';
import './uncompiled-schemas';
import { stdioTransport } from '../../host/dap-stream';
import { nodeFiles } from '../../host/files/node-files';
import { Adapter } from './core/adapter';
import { servePanels } from './panels';
import { serveBreakpoints } from './requests/breakpoints';
import { serveCompletions } from './requests/completions';
import { serveDump } from './requests/dump';
import { serveExceptions } from './requests/exceptions';
import { serveExecution } from './requests/execution';
import { serveInputs } from './requests/inputs';
import { serveLifecycle } from './requests/lifecycle';
import { serveMemory } from './requests/memory';
import { serveOutput } from './requests/output';
import { serveParts } from './requests/parts';
import { serveProfile } from './requests/profile';
import { serveRules } from './requests/rules';
import { serveSavedState } from './requests/saved-state';
import { serveStack } from './requests/stack';
import { serveTesting } from './requests/testing';
import { serveTrace } from './requests/trace';
import { serveUart } from './requests/uart';
import { serveVariables } from './requests/variables';

/** Each registers its requests, capabilities and exception filters, and listens to `adapter.launched`. */
const GROUPS: ((adapter: Adapter) => void)[] = [
  serveLifecycle,
  serveOutput,
  serveExecution,
  serveBreakpoints,
  serveExceptions,
  serveRules,
  serveParts,
  serveInputs,
  serveStack,
  serveSourceEdits,
  serveVariables,
  serveCompletions,
  serveMemory,
  serveSavedState,
  serveTesting,
  serveProfile,
  serveTrace,
  serveDump,
  serveUart,
  servePanels,
];

export function serveOnStdio(): void {
  const adapter = new Adapter(stdioTransport(), nodeFiles);
  for (const serve of GROUPS) serve(adapter);
  adapter.start();
}
