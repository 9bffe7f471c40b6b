/** A write to an SFR, or a read of it where there is no value. */
export type Access = readonly [register: string, value?: number];

/** How firmware can raise a source's request without driving a pin. */
export interface Recipe {
  readonly raise: readonly Access[];
  /** Keeps the request from coming again. */
  readonly stop?: readonly Access[];
  /** After the search. */
  readonly tidy?: readonly Access[];
  /** A routine of `probe.asm` that is called after `raise`. */
  readonly routine?: string;
  /** It waits for the 32 kHz clock or for the line. */
  readonly isSlow?: boolean;
  /** The PC sends one more byte. */
  readonly needsByte?: boolean;
  /** Why no request may come. */
  readonly doubt?: string;
}

const range = (count: number) => Array.from({ length: count }, (_, index) => index);

function eightBitTimer(timer: number): Recipe {
  const pair = `TA${timer & ~1}${timer | 1}`;
  return {
    raise: [
      [`${pair}MOD`, 0x05],
      [`TA${timer}REG`, 0x10],
      [`${pair}RUN`, 0x04 | (1 << (timer & 1))],
    ],
    stop: [
      [`${pair}RUN`, 0],
      [`${pair}MOD`, 0],
    ],
  };
}

function sixteenBitTimer(channel: number): Recipe {
  const name = `TB${channel}`;
  const compares = [0, 1].flatMap((index): Access[] => [
    [`${name}RG${index}L`, 0x10 << index],
    [`${name}RG${index}H`, 0],
  ]);
  return {
    raise: [[`${name}MOD`, 0x21], ...compares, [`${name}RUN`, 0x05]],
    stop: [
      [`${name}RUN`, 0],
      [`${name}MOD`, 0x20],
    ],
  };
}

function i2s(channel: number): Recipe {
  const name = `I2S${channel}`;
  const samples = range(32).map((): Access => [`${name}BUF`, 0]);
  return {
    raise: [[`${name}CTL`, 0x000b], [`${name}C`, 0x2008], ...samples, [`${name}CTL`, 0x004b], [`${name}CTL`, 0x00cb]],
    stop: [
      [`${name}CTL`, 0x000b],
      [`${name}CTL`, 0],
    ],
  };
}

/** The pin stays an input. On related chips, changing which edge counts can itself raise the request. */
function pinInterrupt(port: string, bit: number, edges: string, edgeBit: number, others = 0): Recipe {
  return {
    raise: [
      [port, others | (1 << bit)],
      [edges, 1 << edgeBit],
      [edges, 0],
    ],
    stop: [[port, others]],
    doubt: 'it needs an edge on its pin',
  };
}

const CONVERTER_ON: Access[] = [
  ['ADCCLK', 0x07],
  ['ADMOD1', 0x80],
];
const CONVERTER_OFF: Access[] = [['ADMOD1', 0]];
const SPI_ON: Access = ['SPIMD', 0x6044];
const SPI_OFF: Access[] = [
  ['SPIIE', 0],
  ['SPICT', 0x0040],
  ['SPIMD', 0x60c4],
  ['SPIMD', 0x6004],
];
/** It switches the protection on, and off again. */
const PROTECTION_KEY: Access[] = [
  ['EMCCR1', 0x5a],
  ['EMCCR2', 0xa5],
  ['EMCCR1', 0xa5],
  ['EMCCR2', 0x5a],
];
const NEEDS_SLOW_CLOCK = 'it needs a crystal of 32 kHz';
/** An empty frame, which the PC passes over. */
const FRAME_END = 0xc0;
const PAGER = { interrupts: 0x80, kept: 0x0d, alarm: 0x04 };

/** By source. A text says why there is no way. `pager` is what PAGER holds: the clock must go on as it was. */
export function recipesFor(link: 'uart' | 'usb', pager: number): Record<string, Recipe | string> {
  const clock = pager & PAGER.kept;
  const uartOn: Access[] =
    link === 'usb'
      ? [
          ['BR0CR', 0x04],
          ['SC0MOD0', 0x09],
        ]
      : [];
  return {
    ...Object.fromEntries(range(8).map((timer) => [`INTTA${timer}`, eightBitTimer(timer)])),
    ...Object.fromEntries(range(4).map((index) => [`INTTB${index >> 1}${index & 1}`, sixteenBitTimer(index >> 1)])),
    ...Object.fromEntries(range(2).map((channel) => [`INTI2S${channel}`, i2s(channel)])),
    ...Object.fromEntries(
      range(8).map((channel): [string, Recipe] => [
        `INTTC${channel}`,
        {
          raise: [['SIMC', 0x81]],
          routine: `end_dma_${channel}`,
          doubt: "the codes of micro DMA's registers may be others",
        },
      ]),
    ),
    INT0: {
      raise: [
        ['PCFC', 0x01],
        ['IIMC0', 0x02],
        ['IIMC0', 0x04],
        ['IIMC0', 0],
      ],
      stop: [['PCFC', 0]],
      doubt: 'it needs a high level or an edge on its pin',
    },
    INT1: pinInterrupt('PCFC', 1, 'IIMC0', 3),
    INT2: pinInterrupt('PCFC', 2, 'IIMC0', 4),
    INT3: pinInterrupt('PCFC', 3, 'IIMC0', 5),
    INT4: pinInterrupt('P9FC', 6, 'IIMC0', 6, Number(link === 'uart')),
    INT5: pinInterrupt('PPFC', 3, 'IIMC0', 7),
    INT6: pinInterrupt('PPFC', 4, 'IIMC1', 0),
    INT7: pinInterrupt('PPFC', 5, 'IIMC1', 1),
    INTALM: {
      raise: [
        ['ALMINT', 0x01],
        ['MELALMC', 0xc0],
      ],
      stop: [
        ['ALMINT', 0],
        ['MELALMC', 0],
      ],
      isSlow: true,
      doubt: NEEDS_SLOW_CLOCK,
    },
    INTRTC: {
      raise: [
        ['PAGER', clock & ~PAGER.alarm],
        ['RESTR', 0x80],
        ['PAGER', (clock & ~PAGER.alarm) | PAGER.interrupts],
      ],
      stop: [
        ['PAGER', clock & ~PAGER.alarm],
        ['RESTR', 0xc0],
        ['PAGER', clock],
      ],
      isSlow: true,
      doubt: NEEDS_SLOW_CLOCK,
    },
    INTP0: {
      raise: [...PROTECTION_KEY, ['MSAR0', 0xff]],
      stop: PROTECTION_KEY,
      doubt: 'the key of the protection is a guess',
    },
    INTLCD: {
      raise: [
        ['LSAML', 0],
        ['LSAMM', 0x30],
        ['LSAMH', 0],
        ['LCDMODE0', 0x01],
        ['LCDSIZE', 0x11],
        ['LCDHSP', 0x0100],
        ['LCDVSP', 0x0050],
        ['LCDCTL0', 0x01],
      ],
      stop: [['LCDCTL0', 0]],
      isSlow: true,
    },
    INTTX0: { raise: [...uartOn, ['SC0BUF', FRAME_END]], isSlow: true },
    INTRX0:
      link === 'usb'
        ? 'it needs a byte from the UART'
        : { raise: [['SIMC', 0x80]], tidy: [['SC0BUF'], ['SIMC', 0x81]], isSlow: true, needsByte: true },
    INTAD: { raise: [...CONVERTER_ON, ['ADMOD0', 0x08]], stop: [['ADMOD0'], ['ADREG0L'], ...CONVERTER_OFF] },
    INTADHP: { raise: [...CONVERTER_ON, ['ADMOD2', 0x08]], stop: [['ADMOD2'], ['ADREGSPL'], ...CONVERTER_OFF] },
    INTADM: {
      // One monitor looks for a result below its threshold and the other for one above, whichever code means which.
      raise: [...CONVERTER_ON, ['ADCM0REGH', 0x80], ['ADCM1REGH', 0x80], ['ADMOD4', 0xdc], ['ADMOD0', 0x08]],
      stop: [['ADMOD4', 0], ['ADMOD0'], ['ADREG0L'], ...CONVERTER_OFF],
    },
    INTSBI: {
      raise: [
        ['SBICR0', 0x80],
        ['SBICR1', 0x10],
        ['SBICR2', 0x18],
        ['SBIDBR', 0xfe],
        ['SBICR2', 0xf8],
      ],
      tidy: [
        ['SBICR2', 0x1a],
        ['SBICR2', 0x19],
        ['SBICR2', 0x10],
        ['SBICR0', 0],
      ],
      doubt: 'it needs its pins, which are not driven',
    },
    INTSPITX: { raise: [SPI_ON, ['SPICT', 0x00c8], ['SPIIE', 0x0002], ['SPITD0', 0xffff]], stop: SPI_OFF },
    INTSPIRX: { raise: [SPI_ON, ['SPIIE', 0x0001], ['SPICT', 0x00c1]], stop: SPI_OFF },
    INTRSC: {
      raise: [
        ['NDFMCR1', 0x0043],
        ['NDFMCR0', 0x0700],
      ],
      stop: [
        ['NDFMCR0', 0],
        ['NDFMCR1', 0],
      ],
    },
    INTWD: 'it cannot be masked, so it would need a vector table',
    INTKEY: 'it needs a key to be pressed',
    INTRDY: 'it needs the pins of a NAND flash',
    INTUSB: 'it needs an event on the USB, which cannot be timed from here',
  };
}
