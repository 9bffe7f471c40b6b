import type { Chip } from '../core/chip';
import { AdConverter } from './adc/converter';
import { Hdma } from './dma/hdma';
import { MicroDma } from './dma/micro-dma';
import { DmaRequests } from './dma/requests';
import { Sbi } from './i2c/sbi';
import { I2sChannel } from './i2s/channel';
import { LcdController } from './lcd/controller';
import { Mac } from './mac';
import { MelodyAlarm } from './melody-alarm';
import { Memories } from './memory/memories';
import { MemoryController } from './memory/memory-controller';
import { Mmu } from './memory/mmu';
import { SdramController } from './memory/sdram-controller';
import { NandController } from './nand/controller';
import { Ports } from './ports/ports';
import { RealTimeClock } from './rtc/real-time-clock';
import { Sio } from './sio/sio';
import { SpiController } from './spi/controller';
import { ClockGear } from './system/clock-gear';
import { ExternalInterrupts } from './system/external-interrupts';
import { PowerCut } from './system/power-cut';
import { SfrProtection } from './system/sfr-protection';
import { Standby } from './system/standby';
import { Watchdog } from './system/watchdog';
import { Tmra } from './timers/tmra';
import { Tmrb } from './timers/tmrb';
import { TouchScreen } from './touch-screen';
import { UsbController } from './usb/controller';

/** The chip's block diagram. A block is handed the blocks that it is wired to. */
export function createPeripherals(chip: Chip) {
  const ports = new Ports(chip);
  const externalInterrupts = new ExternalInterrupts(chip);
  const clockGear = new ClockGear(chip);
  const standby = new Standby(chip);
  const protection = new SfrProtection(chip);
  const powerCut = new PowerCut(chip);
  const dmaRequests = new DmaRequests(chip);
  const microDma = new MicroDma(chip, dmaRequests);
  const mmu = new Mmu(chip);
  const memoryController = new MemoryController(chip, mmu);
  const memories = new Memories(chip, memoryController, mmu);
  const sdram = new SdramController(chip, memoryController);
  const hdma = new Hdma(chip, dmaRequests, sdram);
  const mac = new Mac(chip);
  const watchdog = new Watchdog(chip);
  const lcd = new LcdController(chip);
  const tmra = [0, 2, 4, 6].map((first) => new Tmra(chip, first));
  const tmrb = [0, 1].map((channel) => new Tmrb(chip, channel));
  const rtc = new RealTimeClock(chip);
  const melodyAlarm = new MelodyAlarm(chip);
  const i2s = [0, 1].map((channel) => new I2sChannel(chip, clockGear, channel));
  const adc = new AdConverter(chip);
  const touchScreen = new TouchScreen(chip, ports, adc, externalInterrupts.inputs[4]);
  const sio = new Sio(chip, tmra[0]);
  const spi = new SpiController(chip, ports);
  const i2c = new Sbi(chip);
  const nand = new NandController(chip);
  const usb = new UsbController(chip, clockGear);
  return {
    ports,
    externalInterrupts,
    clockGear,
    standby,
    protection,
    powerCut,
    dmaRequests,
    microDma,
    mmu,
    memoryController,
    memories,
    sdram,
    hdma,
    mac,
    watchdog,
    lcd,
    tmra,
    tmrb,
    rtc,
    melodyAlarm,
    i2s,
    adc,
    touchScreen,
    sio,
    spi,
    i2c,
    nand,
    usb,
  };
}

export type Peripherals = ReturnType<typeof createPeripherals>;
