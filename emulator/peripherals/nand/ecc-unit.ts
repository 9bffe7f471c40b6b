import type { Chip } from '../../core/chip';
import type { Alarm } from '../../time/alarm';
import { HAMMING_BYTES, hammingCode } from './hamming';
import { CODE_BYTES, locateErrors, MAX_DATA_BYTES, reedSolomonCode, type SymbolError } from './reed-solomon';

/** Codes 0 to 2 are the TMPA910's; what STATE shows meanwhile, and for how long, is unverified. */
const STATE = { noError: 0, notCorrectable: 1, errorsFound: 2, calculating: 4 };
const CALCULATION_STATES = 200;
const RESULT_SLOTS = 4;
const MAX_BYTES = MAX_DATA_BYTES + CODE_BYTES;

/** The NAND controller's two ECC generators and its Reed-Solomon calculator. */
export class EccUnit {
  private readonly state: { bytes: number[]; errors: SymbolError[] | null };
  private readonly fields;
  private readonly calculation: Alarm;

  constructor(private readonly chip: Chip) {
    const { sfrs } = chip;
    this.state = chip.state('NAND ECC', () => ({ bytes: [], errors: null }));
    this.fields = {
      enabled: sfrs.field('NDFMCR0.ECCE'),
      reedSolomon: sfrs.field('NDFMCR1.ECCS'),
      result: sfrs.field('NDFMCR1.STATE'),
    };
    this.calculation = chip.clocks.system.alarm('Reed-Solomon calculation', () => this.showErrors());
    const { enabled, reedSolomon } = this.fields;
    const [clears, starts, clocked] = ['NDFMCR0.ECCRST', 'NDFMCR0.RSESTA', 'NDFMCR1.SYSCKE'].map((path) =>
      sfrs.field(path),
    );
    enabled.register.onWrite((_, previous) => {
      if (clocked.isSet) {
        if (enabled.of(previous) && !enabled.isSet) this.showCode();
        if (starts.isSet && reedSolomon.isSet) this.calculate();
        if (clears.isSet && enabled.isSet) this.state.bytes = [];
      }
      clears.isSet = starts.isSet = false;
    });
  }

  get description(): string {
    const { enabled, reedSolomon } = this.fields;
    const kind = reedSolomon.isSet ? 'Reed-Solomon' : 'Hamming';
    return `${kind} ECC ${enabled.isSet ? 'on' : 'off'}, bytes taken in: ${this.state.bytes.length}`;
  }

  /** The bytes of an access to the data port, low first. */
  takeIn(value: number, lanes: number): void {
    const { bytes } = this.state;
    if (bytes.length >= MAX_BYTES || !this.fields.enabled.isSet) return;
    if (lanes & 0xff) bytes.push(value & 0xff);
    if (lanes > 0xff && bytes.length < MAX_BYTES) bytes.push((value >> 8) & 0xff);
  }

  private showCode(): void {
    const { bytes } = this.state;
    const words = this.fields.reedSolomon.isSet
      ? reedSolomonCode(bytes)
      : [0, HAMMING_BYTES].flatMap((start) => hammingCode(bytes.slice(start, start + HAMMING_BYTES)));
    words.forEach((word, number) => (this.chip.sfrs.register(`NDECCRD${number}`).value = word));
  }

  /** The last ten bytes are the stored code, whether they were read from the flash or written with RSECGW. */
  private calculate(): void {
    this.state.errors = locateErrors(this.state.bytes) ?? null;
    this.fields.result.value = STATE.calculating;
    this.calculation.after(CALCULATION_STATES);
  }

  private showErrors(): void {
    const { sfrs, interrupts } = this.chip;
    const { errors } = this.state;
    const count = errors?.length ?? 0;
    this.fields.result.value = count > 0 ? STATE.errorsFound : errors ? STATE.noError : STATE.notCorrectable;
    sfrs.field('NDFMCR1.SEER').value = Math.max(count - 1, 0);
    for (let slot = 0; slot < RESULT_SLOTS; slot++) {
      sfrs.register(`NDRSCA${slot}`).value = errors?.at(slot)?.position ?? 0;
      sfrs.register(`NDRSCD${slot}`).value = errors?.at(slot)?.pattern ?? 0;
    }
    if (sfrs.field('NDFMCR1.INTRSC').isSet) interrupts.line('INTRSC').raise();
  }
}
