import type { Emitter } from '../../../base/emitter';
import { describeI2cResult } from '../../../emulator/board/parts/i2c-master';
import { describeUsbOutput } from '../../../emulator/board/parts/usb-host/messages';
import { describeHalt } from '../../debug/core/frames';
import { ABORT_CODE, watchExit } from '../../simulation/session/exit';
import type { Session } from '../../simulation/session/session';
import type { Adapter } from '../core/adapter';

/** The session stays, so that the panels and the past can still be looked at. `abort` stops it, to show the calls. */
function tellOfExit(adapter: Adapter, session: Session, exited: Emitter<number>): void {
  let exitCode: number | undefined;
  let isTold = false;
  session.futureDropped.on(() => (isTold = false));
  exited.on((code) => {
    if (code === ABORT_CODE && !adapter.launch.args.noDebug)
      session.stops.raise({ reason: 'exception', description: 'The program has aborted.' });
    if (!isTold) exitCode = code;
    isTold = true;
  });
  session.sliced.on(() => {
    if (exitCode === undefined) return;
    adapter.print(`The program ended with exit code ${exitCode}.\n`);
    adapter.event('exited', { exitCode });
    if (adapter.launch.args.noDebug) adapter.event('terminated');
    exitCode = undefined;
  });
}

/** After the slice, so that it follows the UART's last words, and is not said twice when a step ends there. */
function tellOfFirstHalt(adapter: Adapter, session: Session, exited: Emitter<number>): void {
  let message: string | undefined;
  const stopWaiting = session.finallyHalted.on(() => (message ??= describeHalt(session)));
  exited.on(stopWaiting);
  const stopTelling = session.sliced.on(() => {
    if (message === undefined) return;
    stopWaiting();
    stopTelling();
    if (session.isRunning || session.cause?.description !== message) adapter.print(`${message}\n`);
  });
}

/** What the firmware and the machine have to say, in the Debug Console. */
export function serveOutput(adapter: Adapter): void {
  adapter.launched.on(({ session, machine }) => {
    const decoder = new TextDecoder();
    const sent: number[] = [];
    const flush = () => {
      const text = sent.length > 0 && decoder.decode(Uint8Array.from(sent.splice(0)), { stream: true });
      if (text) adapter.print(text, 'stdout');
    };
    session.sliced.on(flush);
    session.futureDropped.on(() => adapter.print('The past was changed, so what came after it is forgotten.\n'));
    session.output.on((output) => {
      if (output.kind === 'uart') sent.push(output.byte);
      if (output.kind === 'i2c') adapter.print(`${describeI2cResult(output)}\n`);
      if (output.kind === 'usb' && !machine.peripherals.memoryController.isInBootRom(machine.chip.cpu.pc)) {
        adapter.print(`${describeUsbOutput(output)}\n`);
      }
      if (output.kind !== 'notice') return;
      flush();
      adapter.print(`${output.message}\n`);
    });
    const exited = watchExit(session);
    tellOfExit(adapter, session, exited);
    tellOfFirstHalt(adapter, session, exited);
  });
}
