import { Emitter } from '../../../base/emitter';
import type { Chip } from '../../core/chip';
import type { SioFields } from './registers';

/** SC0BUF as it is read, with its error flags and INTRX0. */
export class ReceiveBuffer {
  readonly wasRead = new Emitter();
  /** A word was lost because the one before was unread. */
  readonly overrun = new Emitter();
  private readonly state;
  private readonly request: () => void;

  constructor(
    chip: Chip,
    private readonly fields: SioFields,
  ) {
    const state = (this.state = chip.state('SIO buffer', () => ({ byte: 0, full: false })));
    const line = chip.interrupts.line('INTRX0');
    const levelMode = chip.sfrs.field('SIMC.IR0LE');
    this.request = () => (levelMode.isSet ? line.hold(true) : line.raise());
    levelMode.register.onWrite(() => (levelMode.isSet ? line.hold(state.full) : line.release()));
    chip.sfrs
      .register('SC0BUF')
      .computed(() => state.byte)
      .onRead(() => {
        state.full = false;
        if (levelMode.isSet) line.hold(false);
        this.wasRead.emit();
      });
    fields.overrun.register.onRead(() => {
      for (const flag of [fields.overrun, fields.parityError, fields.framingError]) flag.isSet = false;
    });
  }

  get full(): boolean {
    return this.state.full;
  }

  /** Assumed: a word that is lost requests the interrupt too. */
  put(byte: number, bit8?: boolean): void {
    const { state, fields } = this;
    if (state.full) {
      fields.overrun.isSet = true;
      this.overrun.emit();
    } else {
      state.byte = byte;
      state.full = true;
      if (bit8 !== undefined) fields.receivedBit8.isSet = bit8;
    }
    this.request();
  }
}
