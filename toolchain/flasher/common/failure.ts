import type { DownloadFailure, FailureCode, Link } from './events';

const MODE_PINS = 'AM0 and AM1 must both be high at reset, which selects BOOT mode.';
const RESET =
  'Reset the board in BOOT mode and try again: the boot ROM takes one download, and stops at its first error.';
const WIRING = "The PC's TX goes to P91 (RXD0), its RX to P90 (TXD0), with a common ground and 3.3 V levels.";
const CRYSTAL = 'The crystal must be 6, 8, 9 or 10 MHz.';
const SLOWER = 'Try a lower baud rate or a shorter cable.';
const USB_BOARD = 'USB needs a 10 MHz crystal, and the pull-up of D+ switched by PU6.';
const AGAIN = 'Reset the board and run the same download again: it completes the job.';
const FLASH_WIRING = 'The flash needs CE on P82, OE on P70 (RD) and WE on PJ2 (SRWR).';
const PROTECTED = 'The sector may be protected or worn out: check WP#, the sector protection and the supply.';

const CHECKS: Record<FailureCode, readonly string[] | Record<Link, readonly string[]>> = {
  'bad-image': [],
  'cannot-open': { uart: ['Check the name of the port, and that nothing else uses it.'], usb: [MODE_PINS, USB_BOARD] },
  unplugged: ["Check the cable and the board's supply.", AGAIN],
  'no-answer': { uart: [MODE_PINS, RESET, WIRING, CRYSTAL], usb: [MODE_PINS, RESET, USB_BOARD] },
  'wrong-answer': { uart: [MODE_PINS, RESET, WIRING, SLOWER], usb: ['Check that this is the right device.', RESET] },
  'baud-refused': ['19200 bps works with every crystal, and 38400 bps only with 10 MHz.', RESET],
  'command-refused': [RESET, SLOWER],
  'framing-error': [RESET, SLOWER, CRYSTAL],
  overrun: [RESET, 'Check that nothing else sends on this port.'],
  'no-sum': [RESET, SLOWER, WIRING],
  'wrong-sum': [RESET, SLOWER],
  'transfer-refused': [RESET],
  'start-unconfirmed': ['The program may be running. If it is not, reset the board and try again.'],
  'loader-silent': { uart: [AGAIN, SLOWER], usb: [AGAIN] },
  'no-flash': [FLASH_WIRING],
  'unsupported-flash': [],
  'erase-failed': [PROTECTED, FLASH_WIRING],
  'program-failed': [PROTECTED, FLASH_WIRING],
  'verify-failed': ['Check the address lines and the supply.', AGAIN],
  protected: ['Check WP#. Protection that needs a high voltage or a password cannot be lifted from here.'],
  unreadable: ['Check the supply and the data lines.'],
  differs: [],
  'not-saved': [],
  'kept-data': [],
  declined: [],
  cancelled: [],
};

/** A download has failed, or was refused. The command exits with 1. */
export class DownloadError extends Error {
  /** Some advice depends on it. */
  link: Link = 'uart';

  constructor(
    readonly code: FailureCode,
    message: string,
    public ownChecks?: readonly string[],
  ) {
    super(message);
  }

  get failure(): DownloadFailure {
    const { code, message, ownChecks, link } = this;
    const checks = ownChecks ?? CHECKS[code];
    return { code, message, checks: 'usb' in checks ? checks[link] : checks };
  }
}

/** In place of the usual advice on a cancelled job, by how far it had come. */
export const IF_CANCELLED = {
  inRom: ['Reset the board in BOOT mode before the next try: the boot ROM is still waiting for the rest.'],
  writing: ['Run the same job again: it completes the writing. The board needs no reset.'],
  harmless: [],
};

export const cancelled = (): DownloadError => new DownloadError('cancelled', 'the download was cancelled');
