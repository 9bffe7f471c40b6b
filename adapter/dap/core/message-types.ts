import type { DebugProtocol as P } from '@vscode/debugprotocol';

// The compiler checks what handlers answer and what events carry against the protocol's typings.

interface Responses {
  initialize: P.InitializeResponse;
  setBreakpoints: P.SetBreakpointsResponse;
  setFunctionBreakpoints: P.SetFunctionBreakpointsResponse;
  setInstructionBreakpoints: P.SetInstructionBreakpointsResponse;
  setDataBreakpoints: P.SetDataBreakpointsResponse;
  setExceptionBreakpoints: P.SetExceptionBreakpointsResponse;
  dataBreakpointInfo: P.DataBreakpointInfoResponse;
  breakpointLocations: P.BreakpointLocationsResponse;
  exceptionInfo: P.ExceptionInfoResponse;
  continue: P.ContinueResponse;
  gotoTargets: P.GotoTargetsResponse;
  threads: P.ThreadsResponse;
  stackTrace: P.StackTraceResponse;
  source: P.SourceResponse;
  scopes: P.ScopesResponse;
  variables: P.VariablesResponse;
  setVariable: P.SetVariableResponse;
  setExpression: P.SetExpressionResponse;
  evaluate: P.EvaluateResponse;
  completions: P.CompletionsResponse;
  readMemory: P.ReadMemoryResponse;
  writeMemory: P.WriteMemoryResponse;
  disassemble: P.DisassembleResponse;
}

interface Events {
  stopped: P.StoppedEvent;
  continued: P.ContinuedEvent;
  breakpoint: P.BreakpointEvent;
  capabilities: P.CapabilitiesEvent;
  invalidated: P.InvalidatedEvent;
  memory: P.MemoryEvent;
}

export type ResponseBody<Command> = Command extends keyof Responses ? Responses[Command]['body'] : unknown;
export type EventBody<Name> = Name extends keyof Events ? Events[Name]['body'] : object;
