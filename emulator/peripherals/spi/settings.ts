import type { Chip } from '../../core/chip';
import { followRegisters } from '../../core/follow-registers';

/** Unverified: with TCPOL = 0 the clock rests high (p.484 hints at it), and data changes as it leaves its rest. */
const CLOCK_RESTS_HIGH_AT_TCPOL = 0;

function settingsReader({ sfrs }: Chip) {
  const [mode, control] = [sfrs.register('SPIMD'), sfrs.register('SPICT')];
  const divisor = mode.field('CLKSEL').decoder('divisor');
  const [clocked, loopback, msbFirst, dataRestsHigh, polarity, invertsSent, invertsReceived] = [
    'XEN',
    'LOOPBACK',
    'MSB1ST',
    'DOSTAT',
    'TCPOL',
    'TDINV',
    'RDINV',
  ].map((name) => mode.field(name));
  const [pinsOn, selectHigh, wide, fullDuplex] = ['CEN', 'SPCS_B', 'UNIT16', 'FDPXE'].map((name) =>
    control.field(name),
  );
  const [sends, sendsByFifo, receives, receivesByFifo] = ['TXE', 'TXMOD', 'RXE', 'RXMOD'].map((name) =>
    control.field(name),
  );
  const [crcRuns, crcKind, crcData] = ['CRCRESET_B', 'CRC16_7_B', 'CRCRX_TX_B'].map((name) => control.field(name));
  return () => ({
    clocked: clocked.isSet,
    /** 0 for the reserved rate. */
    cyclesPerBit: divisor() ?? 0,
    loopback: loopback.isSet,
    msbFirst: msbFirst.isSet,
    dataRestsHigh: dataRestsHigh.isSet,
    clockRestsHigh: polarity.value === CLOCK_RESTS_HIGH_AT_TCPOL,
    invertsSent: invertsSent.isSet,
    invertsReceived: invertsReceived.isSet,
    pinsOn: pinsOn.isSet,
    selectHigh: selectHigh.isSet,
    unitBytes: wide.isSet ? 2 : 1,
    fullDuplex: fullDuplex.isSet,
    sends: sends.isSet,
    sendsByFifo: sendsByFifo.isSet,
    receives: receives.isSet,
    receivesByFifo: receivesByFifo.isSet,
    crcRuns: crcRuns.isSet,
    usesCrc16: crcKind.setting('bits') === 16,
    checksReceived: crcData.setting('spi data') === 'received',
  });
}

export type SpiSettings = Readonly<ReturnType<ReturnType<typeof settingsReader>>>;

/** What SPIMD and SPICT say, kept up to date: a byte can take as few as 16 states, too few to decode them for each. */
export function followSettings(chip: Chip): SpiSettings {
  return followRegisters(chip, ['SPIMD', 'SPICT'], settingsReader(chip));
}
