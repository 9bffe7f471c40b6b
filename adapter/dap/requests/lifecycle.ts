import * as z from 'zod';
import { BuildError, formatDiagnostic, InputError, type Diagnostic } from '../../../base/diagnostics';
import { isTestFile } from '../../../toolchain/build/test-file';
import { RADIXES } from '../../debug/expressions/format';
import { stopAtMain } from '../../debug/stepping/entry';
import { bootOfTests } from '../../firmware-tests/discovery';
import type { EmulatedDownload } from '../../simulation/launch/emulated-download';
import { openProgram, reopened } from '../../simulation/open-program';
import type { Opened } from '../../simulation/session/firmware';
import { Session } from '../../simulation/session/session';
import { THREAD_ID, type Adapter } from '../core/adapter';
import { featuresSchema } from '../core/client';
import { launchSchema, unknownAttributes, type LaunchArguments } from '../core/launch-arguments';
import { Downloads } from './downloads';

function diagnosticsOf(error: unknown): readonly Diagnostic[] {
  if (error instanceof BuildError) return error.diagnostics;
  if (!(error instanceof InputError) || error.place?.line === undefined) return [];
  const { file, line, column = 1 } = error.place;
  return [{ file, line, column, endColumn: column + 1, severity: 'error', message: error.message }];
}

function report(adapter: Adapter, diagnostics: readonly Diagnostic[]): void {
  adapter.diagnose('build', diagnostics);
  for (const diagnostic of diagnostics) adapter.print(`${formatDiagnostic(diagnostic)}\n`, 'stderr');
}

/** A program that does not load leaves the running one as it is. `next` follows the response. */
function load(adapter: Adapter, downloads: Downloads, args: LaunchArguments, next: () => void): Promise<void> | void {
  let opened: Opened;
  let download: EmulatedDownload | undefined;
  try {
    const boot = isTestFile(args.program) ? bootOfTests(args.program) : args.boot;
    opened = openProgram(
      args.program,
      {
        ...args,
        boot,
        listing: !args.noDebug,
        forDebugging: !args.noDebug,
        onDownload: (pending) => (download = pending),
      },
      adapter.files,
    );
  } catch (error) {
    report(adapter, diagnosticsOf(error));
    throw error;
  }
  opened = reopened(opened, adapter.current);
  report(adapter, opened.firmware.warnings);
  downloads.cancel();
  if (download && (args.noDebug || !args.debugBootRom)) {
    return downloads.run(download).then(() => {
      adopt(adapter, opened, args);
      adapter.later(next);
    });
  }
  adopt(adapter, opened, args);
  if (download) downloads.follow(download);
  adapter.later(next);
}

function adopt(adapter: Adapter, opened: Opened, args: LaunchArguments): void {
  adapter.end();
  const session = new Session(opened.firmware, opened.machine, {
    paced: args.speed === 'realtime',
    historyBytes: args.noDebug ? 0 : args.historyMegabytes * 2 ** 20,
  });
  adapter.current = { ...opened, session, args };
  adapter.client.begin(opened);
  try {
    adapter.launched.emit(adapter.current);
  } catch (error) {
    // Not every group of requests has heard of it, so it cannot be debugged.
    adapter.end();
    throw error;
  }
}

function begin(adapter: Adapter): void {
  const { session, args, sources } = adapter.launch;
  const isSavedState = sources !== undefined;
  const stopsAtOnce =
    !args.noDebug && (args.debugBootRom || isSavedState || (args.stopOnEntry && !stopAtMain(session)));
  if (stopsAtOnce) session.reportStop({ reason: 'entry' });
  else void session.run();
}

export function serveLifecycle(adapter: Adapter): void {
  const { capabilities, options } = adapter;
  capabilities.supportsConfigurationDoneRequest = true;
  capabilities.supportsRestartRequest = true;
  capabilities.supportsTerminateRequest = true;
  const downloads = new Downloads(adapter);
  let isConfigured = false;

  adapter.handle('initialize', featuresSchema, (features) => {
    adapter.client.features = features;
    return { ...capabilities, exceptionBreakpointFilters: adapter.filters.all };
  });

  adapter.handle('launch', launchSchema.loose(), (given) => {
    if (adapter.current) throw new Error('a program is launched already');
    const args = launchSchema.parse(given);
    for (const warning of unknownAttributes(given)) adapter.print(`${warning}\n`, 'important');
    options.radix = args.radix ?? options.radix;
    adapter.radixInC = args.radix ?? adapter.radixInC;
    adapter.stepIntoLibrary = args.stepIntoLibrary ?? false;
    options.stepIntoInterrupts = args.stepIntoInterrupts ?? options.stepIntoInterrupts;
    return load(adapter, downloads, args, () => {
      if (args.noDebug || args.historyMegabytes === 0) {
        adapter.event('capabilities', { capabilities: { supportsStepBack: false } });
      }
      adapter.event('initialized');
      if (isConfigured) begin(adapter);
    });
  });

  adapter.handle('configurationDone', z.object({}), () => {
    if (!isConfigured && adapter.current) adapter.later(() => begin(adapter));
    isConfigured = true;
  });

  adapter.handle('restart', z.object({ arguments: launchSchema.partial({ program: true }).optional() }), (restart) => {
    const { program } = restart.arguments ?? {};
    const args = program === undefined ? adapter.launch.args : { ...restart.arguments!, program };
    return load(adapter, downloads, args, () => {
      adapter.event('continued', { threadId: THREAD_ID, allThreadsContinued: true });
      if (isConfigured) begin(adapter);
    });
  });

  adapter.handle('terminate', z.object({}), () => {
    downloads.cancel();
    adapter.end();
    adapter.later(() => adapter.event('terminated'));
  });

  // After this request, `disconnect` ends the program but not the process, which answers the panels until its input ends.
  let lingers = false;
  adapter.handle('tlcs900.linger', z.object({}), () => void (lingers = true));

  adapter.handle('disconnect', z.object({}), () => {
    downloads.cancel();
    if (lingers) adapter.end();
    else adapter.later(() => adapter.shutdown());
  });

  const changes = z.object({
    radix: z.enum(RADIXES).optional(),
    stepIntoInterrupts: z.boolean().optional(),
    stepIntoLibrary: z.boolean().optional(),
    speed: z.enum(['realtime', 'max']).optional(),
  });
  adapter.handle('tlcs900.options', changes, ({ speed, stepIntoLibrary, ...changed }) => {
    adapter.stepIntoLibrary = stepIntoLibrary ?? adapter.stepIntoLibrary;
    adapter.radixInC = changed.radix ?? adapter.radixInC;
    if (speed) adapter.session.pacer.isRealTime = speed === 'realtime';
    Object.assign(options, changed);
    if (changed.radix) adapter.later(() => adapter.invalidate('variables'));
    const ofC = adapter.current?.firmware.program.debug && { stepIntoLibrary: adapter.stepIntoLibrary };
    return { ...options, ...ofC, speed: adapter.current?.session.pacer.isRealTime === false ? 'max' : 'realtime' };
  });
}
