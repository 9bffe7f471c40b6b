import { PINS } from '../../../chip/pins';
import { sfrNamed } from '../../../chip/sfr/table';
import type { Rule, RuleContext, ViolationDetails } from './rule';

/** A block needs pins for its signals while all the fields of `when` are set. */
interface Need {
  readonly block: string;
  readonly signals: readonly string[];
  readonly when: readonly string[];
}

const NEEDS: readonly Need[] = [
  { block: 'The UART receiver', signals: ['RXD0'], when: ['SC0MOD0.RXE'] },
  { block: 'The LCD controller', signals: ['LCP0', 'LD0'], when: ['LCDCTL0.START'] },
  { block: 'The melody generator', signals: ['MLDALM'], when: ['MELFH.MELON', 'MELALMC.MELALM'] },
  { block: 'The SPI transmitter', signals: ['SPCLK', 'SPDO'], when: ['SPICT.TXE', 'SPIMD.XEN'] },
  { block: 'The SPI receiver', signals: ['SPCLK', 'SPDI'], when: ['SPICT.RXE', 'SPIMD.XEN'] },
  { block: 'The I2C bus', signals: ['SDA', 'SCL'], when: ['SBICR2.SBIM', 'SBICR0.SBIEN'] },
  ...[0, 1].map((n) => ({ block: `I2S${n}`, signals: [`I2S${n}DO`], when: [`I2S${n}CTL.TXE${n}`] })),
  ...[1, 3, 5, 7].flatMap((odd) =>
    [odd - 1, odd].map((n) => ({
      block: `The output of TMRA${odd - 1}${odd}`,
      signals: [`TA${odd}OUT`],
      when: [`TA${odd - 1}${odd}RUN.TA${n}RUN`, `TA${odd}FFCR.TA${odd}FFIE`],
    })),
  ),
  ...['TB0', 'TB1'].flatMap((timer) =>
    ['E0T1', 'E1T1'].map((inversion) => ({
      block: `The output of TMRB${timer[2]}`,
      signals: [`${timer}OUT0`],
      when: [`${timer}RUN.${timer}RUN`, `${timer}FFCR.${timer}${inversion}`],
    })),
  ),
];

/** These need no pin while they trigger a 16-bit timer's capture. */
const CAPTURE_MODE_FED_BY: Partial<Record<string, string>> = { TA1OUT: 'TB0MOD.TB0CPM', TA3OUT: 'TB1MOD.TB1CPM' };
const CAPTURES_ON_TMRA = 3;

function missingPin(block: string, signal: string): [message: string, details: ViolationDetails] {
  const pin = PINS.find(({ functions }) => functions.some((use) => use.signal === signal))!;
  const { when, basis } = pin.functions.find((use) => use.signal === signal)!;
  const registers = { F: `${pin.port}FC`, F2: `${pin.port}FC2`, C: `${pin.port}CR`, latch: pin.port };
  const bits = Object.entries(when).map(([key, bit]) => `${bit} in ${registers[key as keyof typeof when]}`);
  const message = `${block} runs, but ${pin.name} is not ${signal}: bit ${pin.bit} must be ${bits.join(' and ')}`;
  return [message, { page: sfrNamed(registers.F)?.page, basis }];
}

function watchNeed({ chip, afterWrite, reportIfStill }: RuleContext, { block, signals, when }: Need): void {
  const fields = when.map((path) => chip.sfrs.field(path));
  const captureMode = CAPTURE_MODE_FED_BY[signals[0]];
  const isInternal = () => captureMode !== undefined && chip.sfrs.field(captureMode).value === CAPTURES_ON_TMRA;
  const lacksPin = (signal: string) =>
    !chip.signals.get(signal).routed && fields.every(({ isSet }) => isSet) && !isInternal();
  for (const field of fields) {
    afterWrite(field.register.facts.name, (previous) => {
      const signal = field.isSet && !field.of(previous) && signals.find(lacksPin);
      if (signal) reportIfStill(() => lacksPin(signal), ...missingPin(block, signal));
    });
  }
}

export const pinIsPort: Rule = {
  id: 'pin-is-port',
  summary: 'A block that runs while its pin is still a port',
  basis: 'documented',
  watch(context) {
    for (const need of NEEDS) watchNeed(context, need);
    const { output } = context.peripherals.sio;
    const unsent = missingPin('The UART transmitter', 'TXD0');
    context.afterWrite('SC0BUF', () => output.signal.routed || context.report(...unsent));
  },
};
