import type { BrightnessMeter } from '../../../emulator/board/model/brightness';
import type { PartModel } from '../../../emulator/board/model/part-model';
import type { Widget } from '../../../emulator/board/model/widgets';
import { toText } from '../../../host/encodings';
import { BOARD, type BoardFrame, type BoardMessage, type WidgetView } from '../../../protocol/board';
import { HeldInputs } from '../../simulation/session/held-inputs';
import { resetInputs } from '../../simulation/session/reset-button';
import type { Adapter } from '../core/adapter';
import { listsByType } from './board-lists';
import { perLaunch, servePublisher, type Publisher } from './common/publisher';
import { SoundTap } from './sound-tap';

const BRIGHTNESS_STEPS = 50;

interface Shown {
  readonly part: string;
  readonly group: string;
  readonly widget: Widget;
  readonly meter: BrightnessMeter | undefined;
}

/** The panel is small, so the user's own parts come first, and the wide rows of sliders last. */
const rankOf = ({ isOwn, widgets }: PartModel) => (isOwn ? 0 : widgets.some(({ kind }) => kind === 'slider') ? 2 : 1);

function viewOf({ part, widget, meter }: Shown, isRunning: boolean): WidgetView {
  // Its functions do not travel.
  const view = { ...widget, part, read: undefined, meter: undefined };
  if (widget.kind === 'pixels') return { ...view, value: toText(widget.read(), 'base64') } as WidgetView;
  const average = meter && Math.ceil(meter.read() * BRIGHTNESS_STEPS) / BRIGHTNESS_STEPS;
  return { ...view, value: (isRunning ? average : undefined) ?? widget.read() } as WidgetView;
}

/** For a message that presses or releases something that springs back: its name, and the message that releases it. */
function holdOf(message: BoardMessage, shown: readonly Shown[]) {
  const isHeld = (part: string, label: string) =>
    shown.some(
      ({ widget, ...of }) => of.part === part && widget.label === label && widget.kind === 'button' && !widget.toggle,
    );
  if (message.kind === 'key') {
    return { control: `key ${message.key}`, isDown: message.down, release: { ...message, down: false } };
  }
  if (message.kind === 'switch' && isHeld(message.name, message.name)) {
    return { control: `button ${message.name}`, isDown: message.on, release: { ...message, on: false } };
  }
  if (message.kind === 'part' && isHeld(message.name, message.input)) {
    const control = `part ${JSON.stringify([message.name, message.input])}`;
    return { control, isDown: message.value === true, release: { ...message, value: false } };
  }
  return undefined;
}

function openBoard(adapter: Adapter, held: HeldInputs): Publisher<BoardMessage, BoardFrame> {
  const { session } = adapter;
  const models = [...session.machine.board.models].sort(([, a], [, b]) => rankOf(a) - rankOf(b));
  const shown = models.flatMap(([part, { group, widgets }]) =>
    widgets.map((widget): Shown => ({
      part,
      group,
      widget,
      meter: widget.kind === 'light' ? widget.meter?.() : undefined,
    })),
  );
  const titles = [...new Set(shown.map(({ group }) => group))];
  const sound = new SoundTap(session);
  let isListening = false;

  return {
    frame() {
      const groups = titles.map((title) => ({
        title,
        widgets: shown.filter(({ group }) => group === title).map((each) => viewOf(each, session.isRunning)),
      }));
      return {
        groups,
        ...listsByType(groups),
        playing: sound.playing,
        clip: isListening && session.pacer.isRealTime ? sound.take() : undefined,
      };
    },

    receive(message) {
      const hold = holdOf(message, shown);
      if (message.kind === 'listen') isListening = message.on;
      else if (hold?.isDown) held.press(hold.control, message, hold.release);
      else if (hold) held.letGo(hold.control);
      else {
        const inputs = message.kind === 'reset' ? resetInputs(session) : [message];
        if (session.isRunning) return inputs.forEach((input) => session.input(input));
        for (const input of inputs) adapter.edit(input);
        if (message.kind === 'reset') adapter.later(() => session.reportStop({ reason: 'entry' }));
      }
    },

    close() {
      for (const { meter } of shown) meter?.dispose();
      sound.close();
      held.letGoOfAll();
    },
  };
}

export function serveBoard(adapter: Adapter): void {
  const held = perLaunch(adapter, (session) => new HeldInputs(session));
  servePublisher(adapter, { channel: BOARD, intervalMs: 30, open: () => openBoard(adapter, held()) });
}
