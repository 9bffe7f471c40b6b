import type { TransferStatus } from '../../../core/io';
import type { UsbController } from '../../../peripherals/usb/controller';
import { parseSetup, type Bytes, type Refusal } from '../../../peripherals/usb/standard';

/** Plain data: it is part of snapshots. */
export interface Transfer {
  readonly action: 'control' | 'in' | 'out';
  readonly endpoint: number;
  readonly setup: Bytes;
  /** What goes out, or what has come in. */
  readonly bytes: number[];
  readonly length: number;
  readonly isIn: boolean;
  stage: 'setup' | 'data' | 'status';
  sent: number;
  /** Transactions in a row that got no answer. */
  silences: number;
}

export interface Pipe {
  readonly packetBytes: number;
  /** The next packet is DATA1. Changed in place. */
  toggle: boolean;
}

const MAX_SILENCES = 3;
const FRESH = { sent: 0, silences: 0 } as const;

export function controlTransfer(setup: Bytes, bytes: Bytes = []): Transfer {
  const { length, reads } = parseSetup(setup);
  return { action: 'control', endpoint: 0, setup, bytes: [...bytes], length, isIn: reads, stage: 'setup', ...FRESH };
}

export function dataTransfer(action: 'in' | 'out', endpoint: number, bytes: Bytes, length: number): Transfer {
  return { action, endpoint, setup: [], bytes: [...bytes], length, isIn: action === 'in', stage: 'data', ...FRESH };
}

/** Whether the data stage is then over. */
function moveData(device: UsbController, transfer: Transfer, address: number, pipe: Pipe): boolean | Refusal {
  const { endpoint, bytes, length } = transfer;
  if (transfer.isIn) {
    const packet = device.in(address, endpoint);
    if (typeof packet !== 'object') return packet;
    // The other toggle marks a packet that has come before.
    if (packet.toggle !== pipe.toggle) return false;
    pipe.toggle = !pipe.toggle;
    return bytes.push(...packet.bytes) >= length || packet.bytes.length < pipe.packetBytes;
  }
  const packet = { bytes: bytes.slice(transfer.sent, transfer.sent + pipe.packetBytes), toggle: pipe.toggle };
  const answer = device.out(address, endpoint, packet);
  if (answer !== 'ACK') return answer;
  pipe.toggle = !pipe.toggle;
  return (transfer.sent += packet.bytes.length) >= length;
}

/** Whether the transfer is then over. */
function moveOn(device: UsbController, transfer: Transfer, address: number, pipe: Pipe): boolean | Refusal {
  if (transfer.stage === 'setup') {
    if (!device.setup(address, transfer.setup)) return undefined;
    pipe.toggle = true;
    transfer.stage = transfer.length > 0 ? 'data' : 'status';
    return false;
  }
  if (transfer.stage === 'status') {
    const answer = transfer.isIn ? device.out(address, 0, { bytes: [], toggle: true }) : device.in(address, 0);
    return answer === 'ACK' || typeof answer === 'object' ? true : answer;
  }
  const isOver = moveData(device, transfer, address, pipe);
  if (isOver !== true || transfer.action !== 'control') return isOver;
  transfer.stage = 'status';
  return false;
}

/** One transaction. `busy` means that there is more to do at once. */
export function transact(
  device: UsbController,
  transfer: Transfer,
  address: number,
  pipe: Pipe,
): TransferStatus | 'NAK' | 'busy' {
  const answer = moveOn(device, transfer, address, pipe);
  transfer.silences = answer === undefined ? transfer.silences + 1 : 0;
  if (transfer.silences >= MAX_SILENCES) return 'no answer';
  if (answer === 'NAK') return answer;
  return answer === 'STALL' ? 'stall' : answer ? 'ok' : 'busy';
}
