import { Emitter } from '../../../base/emitter';
import { BACKUP_RAM_START, RAM_START } from '../../../chip/memory-map';
import type { Field } from '../../bus/sfr/field';
import type { Chip } from '../../core/chip';
import type { InterruptLine } from '../../core/interrupts';

/** p.623. Whether their interrupt levels matter is not known; here they do not. */
const WAKE_SOURCES = ['INTRTC', 'INTKEY', 'INT0', 'INT1', 'INT2', 'INT3', 'INT4', 'INT5', 'INT6', 'INT7'];
/** Edges of fs, within the limits of p.624. */
const DELAYS = { entry: 3, powerOn: 2, resetRelease: 3 };
/** What memory holds once it has been without power. Not 0, which would hide a missing initialisation. */
const LOST = 0xa5;

const PHASES = {
  entering: 'Entering Power Cut Mode',
  cut: 'Power Cut Mode: waiting for INTRTC, INT0-INT7 or INTKEY',
  waking: 'Leaving Power Cut Mode',
  'warming up': 'Leaving Power Cut Mode: the supply is settling',
};

/** The power management circuit (3.25). The board is taken to switch the core supply off while PWE is low. */
export class PowerCut {
  /** All internal RAM but the backup RAM has lost its contents. */
  readonly ramLost = new Emitter();
  private readonly state: { phase: keyof typeof PHASES | null };
  private readonly enabled: Field;
  private readonly wakeLines: readonly InterruptLine[];

  constructor(private readonly chip: Chip) {
    const { sfrs, clocks, interrupts } = chip;
    const state = (this.state = chip.state<PowerCut['state']>('power cut', () => ({ phase: null })));
    const enabled = (this.enabled = sfrs.field('PMCCTL.PCM_ON'));
    const warmUpCycles = sfrs.field('PMCCTL.WUTM').decoder('cycles');
    const powerEnable = chip.signals.get('PWE');
    this.wakeLines = WAKE_SOURCES.map((name) => interrupts.line(name));

    const wakeIfRequested = () => {
      if (state.phase !== 'cut' || !this.wakeLines.some(({ pending }) => pending)) return;
      state.phase = 'waking';
      next.after(DELAYS.powerOn);
    };
    const next = clocks.slow.alarm('power cut', () => {
      if (state.phase === 'entering') {
        this.cutPower();
        powerEnable.level = false;
        wakeIfRequested();
      } else if (state.phase === 'waking') {
        state.phase = 'warming up';
        powerEnable.level = true;
        next.after(warmUpCycles()! + DELAYS.resetRelease);
      } else {
        chip.requestReset('hot');
      }
    });
    enabled.register.keepThrough('hot').onWrite((_, previous) => {
      if (enabled.value === enabled.of(previous) || clocks.mode === 'POWER CUT') return;
      state.phase = enabled.isSet ? 'entering' : null;
      next.after(enabled.isSet ? DELAYS.entry : Infinity);
    });
    interrupts.changed.on(wakeIfRequested);
    chip.wasReset.on(() => (powerEnable.level = true));
    chip.describe('PMC', () => [this.describe()]);
  }

  private cutPower(): void {
    const { linearMemory, bus, cpu, clocks } = this.chip;
    // Only a request that comes from now on is a reason to wake.
    for (const line of this.wakeLines) line.clear();
    this.state.phase = 'cut';
    clocks.setMode('POWER CUT');
    cpu.fillRegisters(LOST);
    linearMemory.bytes.fill(LOST, RAM_START, BACKUP_RAM_START);
    bus.contentsChanged(RAM_START, BACKUP_RAM_START - RAM_START);
    this.ramLost.emit();
  }

  private describe(): string {
    const { phase } = this.state;
    if (phase) return PHASES[phase] + (this.chip.clocks.slow.running ? '' : ', but fs is stopped');
    return this.enabled.isSet ? 'Woken from Power Cut Mode: the pins are held until PCM_ON is cleared' : 'Powered';
  }
}
