import type { Setting } from '../../../chip/sfr/settings';
import type { Chip } from '../../core/chip';
import { FIO_DIVISOR } from '../../time/clocks';
import type { LineFormat, PulseCoding } from './frame';

/** By the codes of SM; the first is the I/O interface mode. */
const DATA_BITS = [undefined, 7, 8, 9] as const;
/** IrDA's usual pulse, in sixteenths of a bit. */
const STANDARD_PULSE_CYCLES = 3;

export function sioFields({ sfrs }: Chip) {
  return {
    receivedBit8: sfrs.field('SC0CR.RB8'),
    evenParity: sfrs.field('SC0CR.EVEN'),
    hasParity: sfrs.field('SC0CR.PE'),
    overrun: sfrs.field('SC0CR.OERR'),
    parityError: sfrs.field('SC0CR.PERR'),
    framingError: sfrs.field('SC0CR.FERR'),
    samplesOnFalling: sfrs.field('SC0CR.SCLKS'),
    clockIsInput: sfrs.field('SC0CR.IOC'),
    sentBit8: sfrs.field('SC0MOD0.TB8'),
    handshake: sfrs.field('SC0MOD0.CTSE'),
    receives: sfrs.field('SC0MOD0.RXE'),
    wakeUp: sfrs.field('SC0MOD0.WU'),
    mode: sfrs.field('SC0MOD0.SM'),
    uartClock: sfrs.field('SC0MOD0.SC'),
    runsInIdle2: sfrs.field('SC0MOD1.I2S0'),
    fullDuplex: sfrs.field('SC0MOD1.FDPX0'),
    fractional: sfrs.field('BR0CR.BR0ADDE'),
    generatorInput: sfrs.field('BR0CR.BR0CK'),
    divisor: sfrs.field('BR0CR.BR0S'),
    fraction: sfrs.field('BR0ADD.BR0K'),
    irdaPulse: sfrs.field('SIRCR.PLSEL'),
    irdaLowPulse: sfrs.field('SIRCR.RXSEL'),
    irdaSends: sfrs.field('SIRCR.TXEN'),
    irdaReceives: sfrs.field('SIRCR.RXEN'),
    irdaWidth: sfrs.field('SIRCR.SIRWD'),
  };
}

export type SioFields = ReturnType<typeof sioFields>;

/** What the serial channel's registers ask for. */
export interface SioSetup {
  /** Absent in the I/O interface mode. */
  readonly format: LineFormat | undefined;
  readonly clock: Setting<'uart clock'>;
  /** fSYS cycles to a sixteenth of a UART bit, or to half a clocked bit; Infinity unless fSYS is divided directly. */
  readonly divider: number;
  readonly sentPulses: PulseCoding | undefined;
  readonly receivedPulses: PulseCoding | undefined;
}

/** Returns the function that reads the present set-up. Assumed: SYSCR0.PRCK does not slow the baud generator. */
export function setupReader(fields: SioFields): () => SioSetup {
  const generatorInput = fields.generatorInput.decoder('divisor');
  const uartClock = fields.uartClock.decoder('uart clock');
  const pulseCycles = fields.irdaPulse.decoder('cycles');
  const parity = () => (!fields.hasParity.isSet ? 'none' : fields.evenParity.isSet ? 'even' : 'odd');
  return () => {
    const dataBits = DATA_BITS[fields.mode.value];
    const clock = dataBits ? uartClock()! : fields.clockIsInput.isSet ? 'pin' : 'generator';
    const fraction = dataBits && fields.fractional.isSet ? (16 - fields.fraction.value) / 16 : 0;
    const generator = generatorInput()! * ((fields.divisor.value || 16) + fraction);
    const receivedPulses = { level: !fields.irdaLowPulse.isSet, cycles: STANDARD_PULSE_CYCLES };
    return {
      format: dataBits && { dataBits, parity: dataBits === 9 ? 'none' : parity() },
      clock,
      divider: clock === 'generator' ? generator : clock === 'fIO' ? FIO_DIVISOR : Infinity,
      sentPulses: dataBits && fields.irdaSends.isSet ? { level: true, cycles: pulseCycles()! } : undefined,
      receivedPulses: dataBits && fields.irdaReceives.isSet ? receivedPulses : undefined,
    };
  };
}
