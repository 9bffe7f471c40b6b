import { BOARD } from '../../../protocol/board';
import { LCD } from '../../../protocol/lcd';
import { PERIPHERALS } from '../../../protocol/peripherals';
import { SIGNALS } from '../../../protocol/signals';
import type { PanelKind } from './panel';

/** Each has a command and an `onWebviewPanel:tlcs900.NAME` activation event in package.json. */
export const PANEL_KINDS: readonly PanelKind[] = [
  {
    channel: LCD,
    title: 'LCD',
    command: 'tlcs900.showLcd',
    icon: 'device-desktop',
    detail: 'The picture and the touch panel',
    companion: BOARD,
  },
  {
    channel: BOARD,
    title: 'Board',
    command: 'tlcs900.showBoard',
    icon: 'circuit-board',
    detail: 'Keys, switches, LEDs, voltages and sound',
    companion: LCD,
  },
  {
    channel: PERIPHERALS,
    title: 'Peripherals',
    command: 'tlcs900.showPeripherals',
    icon: 'chip',
    detail: 'Every register, and what each block is doing',
  },
  {
    channel: SIGNALS,
    title: 'Signals',
    command: 'tlcs900.showSignals',
    icon: 'pulse',
    detail: 'A logic analyser on pins and interrupts',
  },
];
