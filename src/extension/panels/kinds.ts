import { BOARD } from '../../../protocol/board';
import { LCD } from '../../../protocol/lcd';
import { PERIPHERALS } from '../../../protocol/peripherals';
import { SIGNALS } from '../../../protocol/signals';
import type { PanelKind } from './panel';

/**
 * The picture and the long tree need an editor's height, and Board and Signals the bottom panel's width, so none covers
 * another or the debugger's side bar. package.json has their commands, views and activation events.
 */
export const PANEL_KINDS: readonly PanelKind[] = [
  {
    channel: LCD,
    title: 'LCD',
    command: 'tlcs900.showLcd',
    icon: 'device-desktop',
    detail: 'The picture and the touch panel',
    outlivesProgram: true,
  },
  {
    channel: BOARD,
    title: 'Board',
    command: 'tlcs900.showBoard',
    icon: 'circuit-board',
    detail: 'Keys, switches, LEDs, voltages and sound',
    closeCommand: 'tlcs900.closeBoard',
  },
  {
    channel: PERIPHERALS,
    title: 'Peripherals',
    command: 'tlcs900.showPeripherals',
    icon: 'chip',
    detail: 'Every register, and what each block is doing',
    outlivesProgram: true,
  },
  {
    channel: SIGNALS,
    title: 'Signals',
    command: 'tlcs900.showSignals',
    icon: 'pulse',
    detail: 'A logic analyser on pins and interrupts',
    closeCommand: 'tlcs900.closeSignals',
    worksUnseen: true,
    outlivesProgram: true,
  },
];
