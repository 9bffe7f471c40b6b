import type { InUse } from '../../../protocol/status';
import type { Adapter } from '../core/adapter';

/** Tells the client when there is first something to see or hear, so that it can open the panel. */
export function announceUse(adapter: Adapter): void {
  adapter.launched.on(({ session, machine }) => {
    const announced = new Set<InUse['panel']>();
    const announce = (panel: InUse['panel']) => {
      if (announced.has(panel)) return;
      announced.add(panel);
      adapter.event('tlcs900.inUse', { panel } satisfies InUse);
    };
    const { lcd } = machine.peripherals;
    lcd.started.on(() => announce('lcd'));
    if (lcd.running) adapter.later(() => announce('lcd'));
    const { ports } = machine.peripherals;
    const shown = [...machine.board.models.values()].filter(({ widgets }) => widgets.length > 0);
    if (shown.some(({ isOwn }) => isOwn)) adapter.later(() => announce('board'));
    const keyPins = shown.flatMap(({ connectedPins }) => [...connectedPins]);
    session.sliced.on(() => !announced.has('board') && keyPins.some((pin) => ports.isOutput(pin)) && announce('board'));
    session.output.on(({ kind }) => {
      if (kind === 'uart') announce('serial');
      else if (kind === 'tone' || kind === 'samples') announce('board');
    });
  });
}
