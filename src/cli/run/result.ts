import { isUtf8 } from 'node:buffer';
import type { Session } from '../../../adapter/simulation/session/session';
import { hexBytes, hexDigits } from '../../../base/hex';
import { namedRegister } from '../../../emulator/cpu/named-registers';
import type { Machine } from '../../../emulator/machine';
import type { MemoryRange } from './open';
import type { Violation } from './violations';

export type RunStop = 'until' | 'time' | 'halt' | 'violation' | 'exit';

const REGISTERS = ['PC', 'SR', 'XWA', 'XBC', 'XDE', 'XHL', 'XIX', 'XIY', 'XIZ', 'XSP'];
const MAX_UART_BYTES = 16 * 2 ** 20;
const DUMP_ROW = 16;

export interface Outcome {
  readonly stop: RunStop;
  /** The signal that cut the run short. */
  readonly interrupted?: NodeJS.Signals;
  /** With `exit`: the program's status. */
  readonly exitCode?: number;
  readonly wallMs: number;
}

/** Starts to keep what the UART sends. The function returned gives the keys of the result that hold it. */
export function keepUart(session: Session): () => object {
  // Its pages take no memory until they are used.
  const kept = Buffer.allocUnsafeSlow(MAX_UART_BYTES);
  let count = 0;
  session.output.on((output) => {
    if (output.kind === 'uart' && count++ < kept.length) kept[count - 1] = output.byte;
  });
  return () => {
    const bytes = kept.subarray(0, count);
    return {
      uart: bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1'),
      uartHex: bytes.some((byte) => byte >= 0x80) ? bytes.toString('hex').toUpperCase() : undefined,
      uartDropped: count > kept.length ? count - kept.length : undefined,
    };
  };
}

function bytesOf({ chip, peripherals }: Machine, { address, length, stored }: MemoryRange): Buffer {
  const bytes = new Uint8Array(length);
  const at = stored?.();
  return Buffer.from((at ? peripherals.memories.read(at, bytes) : chip.bus.peekInto(bytes, address)).buffer);
}

export function jsonResult(
  machine: Machine,
  { stop, exitCode, interrupted, wallMs }: Outcome,
  parts: { dumps: readonly MemoryRange[]; uart: object; violations: readonly Violation[] },
): string {
  const { cpu, scheduler } = machine.chip;
  return JSON.stringify({
    stop,
    exitCode,
    interrupted,
    instructions: cpu.instructions,
    states: machine.states,
    emulatedMs: (1000 * scheduler.now) / scheduler.ticksPerSecond,
    wallMs: Number(wallMs.toFixed(3)),
    registers: Object.fromEntries(REGISTERS.map((name) => [name, namedRegister(name)!.get(cpu) >>> 0])),
    dumps: parts.dumps.map((range) => bytesOf(machine, range).toString('hex').toUpperCase()),
    ...parts.uart,
    violations: parts.violations,
  });
}

export function* dumpLines(machine: Machine, ranges: readonly MemoryRange[]): Generator<string> {
  for (const range of ranges) {
    const bytes = bytesOf(machine, range);
    for (let at = 0; at < bytes.length; at += DUMP_ROW) {
      const row = bytes.subarray(at, at + DUMP_ROW);
      const text = row.toString('latin1').replace(/[^ -~]/g, '.');
      yield `${hexDigits(range.address + at, 6)}  ${hexBytes(row).padEnd(3 * DUMP_ROW)} ${text}\n`;
    }
  }
}
