import { Emitter } from '../../../base/emitter';
import { hexH } from '../../../base/hex';
import { formatHz } from '../../../base/units';
import type { Register } from '../../bus/sfr/register';
import type { Chip } from '../../core/chip';
import type { InterruptLine } from '../../core/interrupts';
import type { Signal } from '../../pins/signal';
import type { Clock } from '../../time/clock';
import { ClockDriver, IDLE_CLOCK, type I2cOutputs } from './clock-driver';

/** Unverified: the TMP91FY42's formula, fSCL = fSYS / (2^(SCK + 5) + 8). This chip's is not established. */
const SCL_DIVISOR = { firstExponent: 5, added: 8 };
/** SWRST takes these in turn (p.356). */
const RESET_CODES = [0b10, 0b01];
const GENERAL_CALL = 0;
const READ_BIT = 1;

function noTransfer() {
  return {
    /** It follows the words on the bus: as master, as the slave addressed, or until it knows that it is neither. */
    listening: false,
    addressed: false,
    /** It lost arbitration in this word. */
    lost: false,
    firstWord: false,
    /** Rising edges of SCL in this word. */
    clocks: 0,
    shifted: 0,
  };
}

/** The I2C interface (3.15), bit by bit on its two pins. */
export class Sbi {
  /** SBIDBR was written in the middle of a word that is being sent. */
  readonly writtenWhileBusy = new Emitter();
  private readonly state;
  private readonly status;
  private readonly settings;
  private readonly data: Register;
  private readonly isI2cMode: () => boolean | undefined;
  private readonly clock: Clock;
  private readonly driver: ClockDriver;
  private readonly outputs: I2cOutputs;
  private readonly sda: Signal;
  private readonly scl: Signal;
  private readonly interrupt: InterruptLine;

  constructor(private readonly chip: Chip) {
    const { sfrs, signals } = chip;
    this.state = chip.state('I2C', () => ({ ...noTransfer(), ...IDLE_CLOCK, received: 0 }));
    const flag = (name: string) => sfrs.field(`SBISR.${name}`);
    const [MST, TRX, BB, PIN, AL, AAS, AD0, LRB] = ['MST', 'TRX', 'BB', 'PIN', 'AL', 'AAS', 'AD0', 'LRB'].map(flag);
    this.status = { MST, TRX, BB, PIN, AL, AAS, AD0, LRB };
    this.settings = {
      enabled: sfrs.field('SBICR0.SBIEN'),
      bitCount: sfrs.field('SBICR1.BC'),
      acknowledges: sfrs.field('SBICR1.ACK'),
      rate: sfrs.field('SBICR1.SCK'),
      address: sfrs.field('I2CAR.SA'),
      freeFormat: sfrs.field('I2CAR.ALS'),
    };
    this.data = sfrs.register('SBIDBR');
    const mode = sfrs.field('SBICR2.SBIM').decoder('sbi mode');
    this.isI2cMode = () => mode() === 'I2C';
    this.interrupt = chip.interrupts.line('INTSBI');
    const runsInIdle2 = sfrs.field('SBIBR0.I2SBI');
    this.clock = chip.clocks.gatedSystem('I2C', () => runsInIdle2.isSet);
    const [sdaOut, sclOut] = [signals.get('SDA'), signals.get('SCL')];
    this.outputs = { sda: (level) => (sdaOut.level = level), scl: (level) => (sclOut.level = level) };
    const alarm = this.clock.alarm('I2C clock', () => this.driver.halfPeriodEnded());
    this.driver = new ClockDriver(this.state, this.outputs, alarm, () => this.cyclesPerBit / 2);
    this.sda = signals.get('SDAIN');
    this.scl = signals.get('SCLIN');
    this.sda.observe((high) => this.sdaChanged(high));
    this.scl.observe((high) => this.sclChanged(high));
    this.connectRegisters();
    chip.wasReset.on(() => this.initialise());
    chip.describe('SBI', () => this.describe());
  }

  /** It takes part in a transfer. */
  get running(): boolean {
    return this.status.MST.isSet || this.state.addressed;
  }

  private get enabled(): boolean {
    return this.settings.enabled.isSet && this.isI2cMode() === true;
  }

  private get cyclesPerBit(): number {
    return 2 ** (this.settings.rate.value + SCL_DIVISOR.firstExponent) + SCL_DIVISOR.added;
  }

  private get wordBits(): number {
    return this.settings.bitCount.value || 8;
  }

  private get bitToSend(): boolean {
    return !this.status.TRX.isSet || ((this.data.value << this.state.clocks) & 0x80) !== 0;
  }

  private connectRegisters(): void {
    const { state, status, settings } = this;
    const [master, transmits, starts, cancels, reset] = ['MST', 'TRX', 'BB', 'PIN', 'SWRST'].map((name) =>
      this.chip.sfrs.field(`SBICR2.${name}`),
    );
    // SCK's lowest bit reads as SWRMON, and a software reset is over at once.
    settings.rate.register.computed((value) => settings.rate.into(value, settings.rate.of(value) | 1));
    settings.enabled.register.onWrite(() => {
      if (!this.enabled) this.leaveBus();
    });
    this.data
      .computed(() => state.received)
      .onRead(() => this.dataAccessed())
      .onWrite(() => {
        if (state.listening && status.TRX.isSet && status.PIN.isSet) this.writtenWhileBusy.emit();
        this.dataAccessed();
      });
    master.register.onWrite((_, previous) => {
      status.AL.isSet = false;
      if (reset.of(previous) === RESET_CODES[0] && reset.value === RESET_CODES[1]) return this.initialise();
      if (!this.enabled) return this.leaveBus();
      const isCondition = master.isSet && transmits.isSet && cancels.isSet;
      if (status.MST.isSet && status.BB.isSet) {
        if (isCondition && !starts.isSet) return this.endTransfer(true);
        if (!master.isSet) return this.endTransfer(false);
      } else if (isCondition && starts.isSet) return this.requestStart();
      if (!status.BB.isSet) status.MST.isSet = master.isSet;
      status.TRX.isSet = transmits.isSet;
      if (cancels.isSet) this.nextWord();
    });
  }

  private initialise(): void {
    const { rate, address } = this.settings;
    this.leaveBus();
    for (const { register } of [rate, address, this.status.MST]) register.reset('pin');
    rate.value = 0;
  }

  private leaveBus(): void {
    const { MST, TRX, BB, PIN } = this.status;
    Object.assign(this.state, noTransfer());
    MST.isSet = TRX.isSet = BB.isSet = false;
    PIN.isSet = true;
    this.driver.quit();
  }

  private requestStart(): void {
    const { status, driver, sda, scl } = this;
    if (!sda.routed || !scl.routed) {
      this.chip.notice('I2C cannot start: set bits 6 and 7 of PVCR, PVFC and PVFC2 to give it its pins');
    }
    status.AL.isSet = status.BB.isSet || (driver.idle && !(sda.level && scl.level));
    status.MST.isSet = !status.AL.isSet;
    if (status.AL.isSet) return;
    status.TRX.isSet = true;
    driver.start();
  }

  /** Without a stop condition the bus stays ours, for a repeated start, though BB reads 0 (p.365). */
  private endTransfer(withStop: boolean): void {
    const { MST, TRX, BB, PIN } = this.status;
    this.state.listening = false;
    PIN.isSet = true;
    if (withStop) return this.driver.stop();
    MST.isSet = TRX.isSet = BB.isSet = false;
    this.outputs.sda(true);
    this.driver.resume('nothing');
  }

  private dataAccessed(): void {
    this.status.AL.isSet = this.status.AAS.isSet = false;
    this.nextWord();
  }

  private nextWord(): void {
    const { PIN, MST } = this.status;
    if (PIN.isSet) return;
    PIN.isSet = true;
    this.outputs.sda(!this.state.listening || this.bitToSend);
    this.driver.resume(MST.isSet ? 'bit' : 'nothing');
  }

  private sdaChanged(high: boolean): void {
    if (!this.scl.level || !this.enabled || !this.clock.running) return;
    const { MST, TRX, BB, AD0 } = this.status;
    AD0.isSet = false;
    if (high) return this.leaveBus();
    Object.assign(this.state, noTransfer(), { listening: true, firstWord: true });
    this.settings.bitCount.value = 0;
    BB.isSet = true;
    if (this.driver.idle) MST.isSet = TRX.isSet = false;
  }

  private sclChanged(high: boolean): void {
    if (!this.enabled) return;
    this.driver.sclChanged(high);
    if (!this.clock.running) return;
    if (high) this.sample();
    else if (this.state.listening) this.beginBit();
  }

  private sample(): void {
    const { state, status } = this;
    const { level } = this.sda;
    status.LRB.isSet = level;
    if (!state.listening) return;
    if (state.clocks < this.wordBits) {
      if (status.MST.isSet && status.TRX.isSet && this.bitToSend && !level) this.loseArbitration();
      state.shifted = ((state.shifted << 1) | Number(level)) & 0xff;
    }
    state.clocks++;
  }

  private loseArbitration(): void {
    const { AL, MST, TRX } = this.status;
    AL.isSet = this.state.lost = true;
    MST.isSet = TRX.isSet = false;
    this.driver.quit();
  }

  private beginBit(): void {
    const { state, status, wordBits } = this;
    if (state.clocks < wordBits) return this.outputs.sda(this.bitToSend);
    if (state.clocks === wordBits) {
      if (state.firstWord && !status.MST.isSet) this.recogniseAddress();
      if (!state.listening) return;
      if (this.settings.acknowledges.isSet) return this.outputs.sda(status.TRX.isSet || !this.running);
    }
    this.endWord();
  }

  private recogniseAddress(): void {
    const { state, settings, status } = this;
    const isGeneralCall = state.shifted === GENERAL_CALL && !settings.freeFormat.isSet;
    state.addressed = settings.freeFormat.isSet || isGeneralCall || state.shifted >> 1 === settings.address.value;
    state.listening = state.addressed || state.lost;
    status.AAS.isSet = state.addressed;
    status.AD0.isSet = isGeneralCall;
  }

  private endWord(): void {
    const { state, status } = this;
    if (state.firstWord && !this.settings.freeFormat.isSet) {
      const masterReads = (state.shifted & READ_BIT) !== 0;
      if (state.addressed) status.TRX.isSet = masterReads;
      else if (status.MST.isSet && !status.LRB.isSet) status.TRX.isSet = !masterReads;
    }
    state.received = state.shifted;
    state.listening = this.running;
    state.firstWord = state.lost = status.PIN.isSet = false;
    state.clocks = state.shifted = 0;
    this.driver.hold();
    this.outputs.sda(true);
    this.interrupt.raise();
  }

  private describe(): string[] {
    if (!this.enabled) return ['off'];
    const { MST, TRX, BB, PIN } = this.status;
    const role = `${MST.isSet ? 'master' : 'slave'} ${TRX.isSet ? 'transmitter' : 'receiver'}`;
    const rate = formatHz(this.chip.clocks.systemHz / this.cyclesPerBit);
    return [
      `${role}, own address ${hexH(this.settings.address.value)}, SCL ${rate} (unverified)`,
      PIN.isSet ? `bus ${BB.isSet ? 'busy' : 'free'}` : 'holding SCL low until firmware answers',
    ];
  }
}
