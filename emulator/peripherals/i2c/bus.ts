import { pinOf } from '../../../chip/pins';
import type { StateRegistry } from '../../state/registry';
import type { Ports } from '../ports/ports';
import type { I2cOutputs } from './clock-driver';

/** A slave on the I2C bus, a byte at a time. */
export interface I2cDevice {
  /** Told of every address byte on the bus. Returns whether it acknowledges. */
  addressed(address: number, masterReads: boolean): boolean;
  /** Returns whether it acknowledges. */
  write(byte: number): boolean;
  read(): number;
  /** A stop condition has ended a transfer with this device. */
  stopped(): void;
}

export interface I2cListener {
  started(): void;
  stopped(): void;
  sclChanged(high: boolean, sdaHigh: boolean): void;
}

export interface I2cLines extends I2cOutputs {
  bothHigh(): boolean;
}

/** Puts a board part on the two lines, with their pull-up resistors. */
export function joinI2cBus(name: string, ports: Ports, listener: I2cListener): I2cLines {
  const [sda, scl] = ['SDA', 'SCL'].map((signal) => ports.pin(pinOf(signal)));
  const [driveSda, driveScl] = [sda, scl].map((pin) => pin.driver(name, 'pull-up'));
  scl.observe((high) => listener.sclChanged(high, sda.level));
  sda.observe((high) => {
    if (!scl.level) return;
    if (high) listener.stopped();
    else listener.started();
  });
  return {
    sda: (released) => driveSda(released ? 'pull-up' : 'low'),
    scl: (released) => driveScl(released ? 'pull-up' : 'low'),
    bothHigh: () => sda.level && scl.level,
  };
}

interface SlaveState {
  role: 'idle' | 'address' | 'receives' | 'sends' | 'has sent';
  clocks: number;
  byte: number;
  acknowledged: boolean;
}

/** Turns the lines' edges into calls on a device, whoever makes them: the SBI, port bits or another master. */
export function attachI2cDevice(name: string, device: I2cDevice, ports: Ports, registry: StateRegistry): void {
  const state = registry.keep<SlaveState>(`I2C slave ${name}`, {
    role: 'idle',
    clocks: 0,
    byte: 0,
    acknowledged: false,
  });

  const acknowledges = (): boolean => {
    if (state.role === 'receives') return device.write(state.byte);
    if (state.role === 'sends') return false;
    const masterReads = (state.byte & 1) !== 0;
    if (!device.addressed(state.byte >> 1, masterReads)) state.role = 'idle';
    else state.role = masterReads ? 'sends' : 'receives';
    return state.role !== 'idle';
  };

  const beginBit = () => {
    if (state.clocks === 8) return outputs.sda(!acknowledges());
    if (state.clocks > 8) {
      state.clocks = 0;
      if (state.role === 'sends' && state.acknowledged) state.byte = device.read();
      else if (state.role === 'sends') state.role = 'has sent';
    }
    outputs.sda(state.role !== 'sends' || (state.byte & 0x80) !== 0);
  };

  const outputs = joinI2cBus(name, ports, {
    started: () => Object.assign(state, { role: 'address', clocks: 0 }),
    stopped() {
      if (state.role !== 'idle' && state.role !== 'address') device.stopped();
      state.role = 'idle';
    },
    sclChanged(high, sdaHigh) {
      if (state.role === 'idle' || state.role === 'has sent') return;
      if (!high) beginBit();
      else if (state.clocks++ < 8) state.byte = ((state.byte << 1) | Number(sdaHigh)) & 0xff;
      else state.acknowledged = !sdaHigh;
    },
  });
}
