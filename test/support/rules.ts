import { loadFirmware, startMachine, type StartOptions } from '../../adapter/simulation/launch/launch';
import { stopAtFaults } from '../../adapter/simulation/reverse/fault-origin';
import { RuleChecker, type RuleViolation } from '../../adapter/simulation/rules/checker';
import type { Firmware } from '../../adapter/simulation/session/firmware';
import { Session } from '../../adapter/simulation/session/session';
import type { Input } from '../../emulator/core/io';
import { MAIN_FILE } from './assemble';
import { memoryFiles } from './memory-files';

/** A program from lines that `|` separates. It starts at 3000H and ends in a loop; labels end in a colon. */
export function programOf(lines: string): string {
  const text = `org 3000h|start:|${lines}|done: jr done|end start`.split(/[|\n]/);
  return text.map((line) => (/^\w+:/.test(line.trim()) ? '' : '\t') + line.trim()).join('\n');
}

export function firmwareFrom(source: string, project: object = {}): Firmware {
  const files = memoryFiles({ [MAIN_FILE]: source, '/project/tlcs900.json': JSON.stringify(project) });
  return loadFirmware(MAIN_FILE, {}, files);
}

/** What a run finds, up to a time or a fault. */
export async function findingsOf(firmware: Firmware, ms: number, options: StartOptions & { input?: Input } = {}) {
  const session = new Session(firmware, startMachine(firmware, options));
  const findings: RuleViolation[] = [];
  new RuleChecker(session).found.on((finding) => findings.push(finding));
  stopAtFaults(session, () => true);
  if (options.input) session.input(options.input);
  const cause = await session.run({ untilSeconds: ms / 1000, stopAtFinalHalt: true });
  if (cause.reason === 'error') throw new Error(cause.description);
  return findings;
}
