import { AnalogueInputs } from '../../../emulator/board/parts/analogue-inputs';
import { KeyMatrix } from '../../../emulator/board/parts/key-matrix';
import { Led } from '../../../emulator/board/parts/led';
import { Switch } from '../../../emulator/board/parts/switch';
import { BOARD, type BoardFrame, type BoardMessage } from '../../../protocol/board';
import { HeldInputs } from '../../simulation/session/held-inputs';
import type { Adapter } from '../core/adapter';
import { perLaunch, servePublisher, type Publisher } from './common/publisher';
import { SoundTap } from './sound-tap';

const BRIGHTNESS_STEPS = 50;

function openBoard(adapter: Adapter, held: HeldInputs): Publisher<BoardMessage, BoardFrame> {
  const { session } = adapter;
  const { board } = session.machine;
  const leds = [...board.all(Led)].map(([name, led]) => ({ name, led, meter: led.meter() }));
  const switches = board.all(Switch);
  const analogue = board.first(AnalogueInputs);
  const sound = new SoundTap(session);
  let isListening = false;

  return {
    frame: () => ({
      leds: leds.map(({ name, led, meter }) => {
        const average = Math.ceil(meter.read() * BRIGHTNESS_STEPS) / BRIGHTNESS_STEPS;
        const { pin, colour } = led.settings;
        return { name, pin, colour, brightness: session.isRunning ? average : Number(led.lit) };
      }),
      switches: [...switches].map(([name, { settings, on }]) => ({
        name,
        pin: settings.pin,
        momentary: settings.momentary,
        on,
      })),
      keypads: [...board.all(KeyMatrix)].map(([name, matrix]) => ({
        name,
        keys: matrix.keys,
        down: matrix.keys.flat().filter((key): key is string => key !== null && matrix.isDown(key)),
      })),
      analogue: analogue && { referenceVolts: analogue.referenceVolts, volts: analogue.volts },
      playing: sound.playing,
      clip: isListening && session.pacer.isRealTime ? sound.take() : undefined,
    }),

    receive(message) {
      if (message.kind === 'listen') isListening = message.on;
      else if (message.kind === 'key') {
        if (message.down) held.press(`key ${message.key}`, message, { ...message, down: false });
        else held.letGo(`key ${message.key}`);
      } else if (message.kind === 'switch' && switches.get(message.name)?.settings.momentary) {
        if (message.on) held.press(`button ${message.name}`, message, { ...message, on: false });
        else held.letGo(`button ${message.name}`);
      } else if (session.isRunning) session.input(message);
      else {
        adapter.edit(message);
        if (message.kind === 'reset') adapter.later(() => session.reportStop({ reason: 'entry' }));
      }
    },

    close() {
      for (const { meter } of leds) meter.dispose();
      sound.close();
      held.letGoOfAll();
    },
  };
}

export function serveBoard(adapter: Adapter): void {
  const held = perLaunch(adapter, (session) => new HeldInputs(session));
  servePublisher(adapter, { channel: BOARD, intervalMs: 30, open: () => openBoard(adapter, held()) });
}
