import { addressH, hexH } from '../../../base/hex';
import { pinOf } from '../../../chip/pins';
import { i2cPlace } from '../../../emulator/board/common/wiring';
import type { Machine } from '../../../emulator/machine';

export interface UnansweredAccess {
  /** The same for all accesses to one missing part. */
  readonly key: string;
  readonly bus: 'I2C' | 'SPI' | 'external';
  /** The instruction that made or began it. */
  readonly pc: number;
  describe(): string;
}

type Listener = (access: UnansweredAccess) => void;

const IDLE_BYTE = 0xff;
const ADDRESS_CLOCKS = 8;
/** The general call, and the first byte of a 10-bit address or of high speed, which need no answer. */
const isReserved = (address: number) => address < 0x08 || address > 0x77;

/** It follows the pins, so port bits count as well as the I2C block. A part that is there may be busy, and say no. */
function watchI2c({ chip, peripherals, board }: Machine, listener: Listener): void {
  const [sda, scl] = ['SDA', 'SCL'].map((signal) => peripherals.ports.pin(pinOf(signal)));
  const blockHasPins = () => chip.signals.get('SCL').routed;
  let [byte, clocks, pc] = [0, 0, 0];
  const followClock = scl.probeWhile((high) => {
    if (!high) return;
    if (clocks++ < ADDRESS_CLOCKS) {
      byte = (byte << 1) | Number(sda.level);
      return;
    }
    followClock(false);
    const address = byte >> 1;
    if (!sda.level || isReserved(address) || board.wiring.places.has(i2cPlace(address))) return;
    if (board.wiring.i2cMasters.some((isBusy) => isBusy())) return;
    const describe = () => `nothing answers at the I2C address ${hexH(address)}`;
    listener({ key: i2cPlace(address), bus: 'I2C', pc, describe });
  });
  sda.probe((high) => {
    if (!scl.level) return;
    byte = clocks = 0;
    if (!blockHasPins()) pc = chip.cpu.instructionAddress;
    followClock(!high);
  });
  // The block makes its start condition a little after the write that asks for it.
  chip.sfrs.register('SBIDBR').onWrite(() => {
    if (clocks === 0 || clocks > ADDRESS_CLOCKS) pc = chip.cpu.instructionAddress;
  });
  chip.registry.restored.on(() => followClock(false));
}

/** Clocks with no data and no select are how an SD card is woken, so they are no access. */
function watchSpi({ chip, peripherals }: Machine, listener: Listener): void {
  const { ports, spi } = peripherals;
  const [select, dataIn] = ['SPCS', 'SPDI'].map((signal) => ports.pin(pinOf(signal)));
  const loopback = chip.sfrs.field('SPIMD.LOOPBACK');
  const describe = () =>
    select.level
      ? 'nothing answers on SPI: the select pin of no part is low'
      : `nothing answers on SPI while ${select.name} is low`;
  spi.bus.unanswered.on((byte) => {
    const { hasSelection } = spi.bus;
    if (loopback.isSet || (byte === IDLE_BYTE && (hasSelection || select.level))) return;
    if (!hasSelection && (dataIn.drive === 'high' || dataIn.drive === 'low')) return;
    listener({ key: `SPI ${select.level}`, bus: 'SPI', pc: chip.cpu.instructionAddress, describe });
  });
}

function watchExternalBus({ chip, peripherals: { memoryController } }: Machine, listener: Listener): void {
  let lastPc = -1;
  chip.bus.unanswered.on(({ address, accessType }) => {
    const pc = chip.cpu.instructionAddress;
    if (pc === lastPc || accessType === 'vector') return;
    lastPc = pc;
    const { select } = memoryController.destinationOf(address, accessType);
    const reason = () => {
      if (select === undefined) return 'no chip select covers it';
      const part = memoryController.selects.partOn(select);
      return part ? `"${part.name}" is on ${select}, but that line has no pin yet` : `no part is on ${select}`;
    };
    const describe = () => `nothing answers at ${addressH(address)}: ${reason()}`;
    listener({ key: `bus ${select}`, bus: 'external', pc, describe });
  });
}

/** Tells of accesses to a part that the board lacks. It only looks. */
export function watchUnanswered(machine: Machine, listener: Listener): void {
  for (const watch of [watchI2c, watchSpi, watchExternalBus]) watch(machine, listener);
}
