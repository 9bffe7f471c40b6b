import { DownloadError } from '../../toolchain/flasher/common/failure';
import type { FlashingBench } from './flashing';

export const FAULTS = ['dropped', 'corrupted', 'late', 'unplugged'] as const;
export const DIRECTIONS = ['sent', 'received'] as const;
/** Longer than the loader's first time-out, and shorter than the ROM's. */
const LATE_MS = 1200;

/** Spoils one byte of a direction, if `isTarget` picks one. A late byte holds up those behind it. */
export function inject(cable, direction: string, fault: string, isTarget: () => boolean) {
  const held: number[] = [];
  let [heldUntil, isGone] = [0, false];
  const [send, receive] = [cable.send.bind(cable), cable.receive.bind(cable)];
  const pass = (bytes: Uint8Array) => {
    for (const byte of bytes) {
      const kind = isTarget() ? fault : undefined;
      if (kind === 'late') heldUntil = cable.nowMs() + LATE_MS;
      isGone ||= kind === 'unplugged';
      if (kind !== 'dropped') held.push(kind === 'corrupted' ? byte ^ 0x10 : byte);
    }
    if (isGone) throw new DownloadError('unplugged', 'the cable is out');
    return Uint8Array.from(cable.nowMs() < heldUntil ? [] : held.splice(0));
  };
  cable.send = function* (bytes: Uint8Array) {
    const passed = direction === 'sent' ? pass(bytes) : bytes;
    if (passed.length > 0) yield* send(passed);
  };
  cable.receive = function* (timeoutMs: number) {
    try {
      if (direction === 'sent' && held.length > 0) yield* cable.send(new Uint8Array());
    } catch (error) {
      // A late transfer that the device does not take is lost. It is not this read that fails.
      if (error.code !== 'no-answer') throw error;
    }
    const bytes = yield* receive(Math.min(timeoutMs, 100));
    return direction === 'received' ? pass(bytes) : bytes;
  };
}

/** The sixth byte from the first of each such message on. */
export function targetsIn(bench: FlashingBench, messages: string[]) {
  const counts = new Map(messages.map((message) => [message, 0]));
  const isTarget = () => {
    const message = messages.find((start) => bench.sent.at(-1)?.startsWith(start));
    if (message === undefined) return false;
    counts.set(message, counts.get(message)! + 1);
    return counts.get(message) === 6;
  };
  return { isTarget, missed: () => messages.filter((message) => counts.get(message)! < 6) };
}
