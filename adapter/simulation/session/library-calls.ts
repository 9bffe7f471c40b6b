import { decodeText } from '../../../base/text';
import type { SourceLine } from '../../../toolchain/object/program';
import type { Session } from './session';

const MAX_STRING_BYTES = 1000;
const FIRST_ARGUMENT = 4;
const POINTER_BYTES = 4;

/** The line of the innermost call that is not the library's own. */
export function callerInUsersCode({
  target,
  view,
  firmware,
}: Pick<Session, 'target' | 'view' | 'firmware'>): SourceLine | undefined {
  const lines = target.task.calls.map((call) => firmware.lines.at(view.placeOfCall(call)));
  return lines.findLast((line) => line && !firmware.lines.isLibrary(line));
}

/** At a function's first instruction: the string that its first argument points to. */
export function stringArgument({ target, machine }: Session): string {
  const address = target.peek(target.stackPointer + FIRST_ARGUMENT, POINTER_BYTES, 'read');
  const bytes = machine.chip.bus.peekInto(new Uint8Array(MAX_STRING_BYTES), address);
  return decodeText(bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes).text;
}
