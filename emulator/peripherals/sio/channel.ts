import type { Chip } from '../../core/chip';
import type { Waveform } from '../../pins/waveform';
import type { Clock } from '../../time/clock';
import type { ReceiveBuffer } from './receive-buffer';
import type { SioFields, SioSetup } from './registers';

/** What the parts of the serial channel share. */
export interface SioChannel {
  readonly chip: Chip;
  readonly fields: SioFields;
  readonly setup: SioSetup;
  /** fSYS, stopped by HALT as I2S0 says. */
  readonly system: Clock;
  /** 16 cycles to a UART bit, 2 to a clocked one. */
  readonly clock: Clock;
  readonly output: Waveform;
  readonly buffer: ReceiveBuffer;
}

/** No word waits to be sent. */
export const NO_WORD = -1;
