import path from 'node:path';
import { closeImages, loadFirmware, startMachine, type StartOptions } from '../../adapter/simulation/launch/launch';
import { RuleChecker } from '../../adapter/simulation/rules/checker';
import { watchExit } from '../../adapter/simulation/session/exit';
import type { Firmware } from '../../adapter/simulation/session/firmware';
import { Session } from '../../adapter/simulation/session/session';
import { BuildError } from '../../base/diagnostics';
import { nodeFiles } from '../../host/files/node-files';
import type { BuildOverrides } from '../../toolchain/build/overrides';
import { temporaryFolder } from './cli';

type Files = Record<string, string | Uint8Array>;

/** Builds a project of these files. All but headers and scripts are its sources, unless `project` says otherwise. */
export function buildProject(files: Files, project: object = {}, overrides: BuildOverrides = {}): Firmware {
  const sources = Object.keys(files).filter((name) => !/\.(h|lcf)$/.test(name));
  const link = Object.keys(files).find((name) => name.endsWith('.lcf'));
  const folder = temporaryFolder({ ...files, 'tlcs900.json': JSON.stringify({ sources, link, ...project }) });
  return loadFirmware(folder, { overrides }, nodeFiles);
}

/** The errors of a project, or else its warnings, as `file:line: text`. */
export function problemsOf(files: Files, project: object = {}): string[] {
  const shown = (list) => list.map(({ file, line, message }) => `${path.basename(file)}:${line}: ${message}`);
  try {
    return shown(buildProject(files, project).warnings);
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    return shown(error.diagnostics);
  }
}

/** Runs to the end, or for `ms`. `problems` has the data book rules that it broke, and the emulator's notices. */
export async function runFirmware(firmware: Firmware, options: StartOptions & { ms?: number; typed?: string } = {}) {
  const { ms = 2000, typed } = options;
  const machine = startMachine(firmware, options);
  const session = new Session(firmware, machine, { historyBytes: 0, chunkStates: 2_000_000 });
  const result = { uart: '', exitCode: undefined as number | undefined, problems: [] as string[] };
  const bauds = new Set<number>();
  new RuleChecker(session).found.on(({ message }) => result.problems.push(message));
  watchExit(session).on((code) => {
    result.exitCode = code;
    session.stops.raise({ reason: 'exit' });
  });
  session.output.on((output) => {
    if (output.kind === 'notice') result.problems.push(output.message);
    if (output.kind !== 'uart') return;
    result.uart += String.fromCharCode(output.byte);
    bauds.add(output.baud);
  });
  if (typed) session.input({ kind: 'uart', bytes: [...Buffer.from(typed)], whenReady: true, mayOverrun: true });
  await session.run({ untilSeconds: machine.chip.scheduler.seconds + ms / 1000, stopAtFinalHalt: true });
  closeImages(machine);
  return { result, machine, bauds: [...bauds] };
}

export async function runProject(files: Files, project: object = {}) {
  return (await runFirmware(buildProject(files, project))).result;
}

export const cleanExit = (uart: string, exitCode = 0) => ({ uart, exitCode, problems: [] });
