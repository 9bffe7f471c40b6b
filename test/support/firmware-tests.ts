import type { FileJob } from '../../adapter/firmware-tests/results';
import { runFile } from '../../adapter/firmware-tests/run-file';
import { memoryFiles } from './memory-files';

const TEST_FILE = '/project/main.test.asm';

export const START_UART = `
	ldw	(P9CR),0101h
	ld	(BR0CR),01h
	ld	(SC0MOD0),29h`;

/** Runs a test file from memory. `outcomes` has "passed", or each failure as `source line: message`. */
export async function runTests(
  source: string,
  job: Partial<FileJob> = {},
  others: Record<string, string | Uint8Array> = {},
) {
  const disk = { [TEST_FILE]: source, ...others };
  const written: Record<string, Uint8Array> = {};
  const store = {
    files: memoryFiles(disk),
    write: (path: string, png: Uint8Array) => void (written[path] = png),
    remove: (path: string) => void delete written[path],
  };
  const result = await runFile({ file: TEST_FILE, timeoutSeconds: 0.005, ...job }, store);
  const shown = ({ file, line, message }: { file: string; line: number; message: string }) =>
    `${(disk as Record<string, string>)[file].split('\n')[line - 1].trim().replace(/\s+/g, ' ')} => ${message}`;
  const outcomes = Object.fromEntries(
    result.tests.map(({ name, status, failures }) => [name, failures.map(shown).join('\n') || status]),
  );
  return { ...result, outcomes, problems: result.errors.map(shown), written };
}
