// Functions in the style of compiled C, for the large program. The same options always give the same text.

export const BANKS = 3;
/** A function calls only those of the next level, so nothing recurses. */
const LEVELS = 4;

export interface GeneratedFunction {
  readonly id: number;
  readonly level: number;
  readonly bank: number;
  isHot: boolean;
}

export interface FunctionOptions {
  readonly seed: number;
  readonly functions: number;
  readonly hot: number;
  /** The percentage of calls that leave their bank. */
  readonly far: number;
  readonly isBanked: boolean;
}

/** Each function has four longs on the stack. XIZ points at the fields of its task. */
export class FunctionWriter {
  readonly all: readonly GeneratedFunction[];
  readonly hot: readonly GeneratedFunction[];
  /** Jump and call tables, as source lines. */
  readonly tables: string[] = [];
  private state: number;
  private current!: GeneratedFunction;
  private lines: string[] = [];
  private labels = 0;

  constructor(private readonly options: FunctionOptions) {
    const { seed, functions, hot } = options;
    this.state = (seed * 2654435761) >>> 0 || 1;
    this.all = Array.from({ length: functions }, (_, id) => {
      return { id, level: this.random(LEVELS), bank: this.random(BANKS), isHot: false };
    });
    for (let i = 0; i < hot; i++) this.all[Math.floor((i * functions) / hot)].isHot = true;
    this.hot = this.all.filter(({ isHot }) => isHot);
  }

  random(below: number): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 0) % below;
  }

  write(generated: GeneratedFunction): string {
    this.current = generated;
    this.lines = [];
    this.labels = 0;
    const weighted: [number, () => void][] = [
      [30, () => this.simple()],
      [22, () => this.ifElse()],
      [6, () => this.multiply()],
      [3, () => this.divide()],
      [5, () => this.loop()],
      [4, () => this.switch()],
      [2, () => this.copy()],
      [3, () => this.callLibrary()],
      [9, () => this.call()],
    ];
    const statements = weighted.flatMap(([weight, write]) => Array.from({ length: weight }, () => write));
    this.emit(`f${generated.id}:`, 'lda xsp,(xsp-16)', 'ld xwa,(xsp+20)', 'ld xbc,(xsp+24)', 'ld (xsp),xwa');
    this.emit('ld (xsp+4),xbc', 'add xwa,xbc', 'ld (xsp+8),xwa', `xor xwa,${this.random(1e9)}`, 'ld (xsp+12),xwa');
    for (let left = 4 + this.random(10); left > 0; left--) this.pick(statements)();
    this.emit('ld xhl,(xsp)', 'add xhl,(xsp+4)', 'xor xhl,(xsp+8)', 'add xhl,(xsp+12)', 'lda xsp,(xsp+16)', 'ret');
    return this.lines.join('\n');
  }

  private pick<T>(choices: readonly T[]): T {
    return choices[this.random(choices.length)];
  }

  private emit(...lines: string[]): void {
    this.lines.push(...lines.map((line) => (line.endsWith(':') ? line : `\t${line}`)));
  }

  private label(): string {
    return `f${this.current.id}_${this.labels++}`;
  }

  private local(pushed = 0): string {
    return `(xsp+${4 * this.random(4) + pushed})`;
  }

  private field(): string {
    return `(xiz+${16 + 4 * this.random(60)})`;
  }

  private simple(): void {
    const local = () => this.local();
    const field = () => this.field();
    const shift = () => `${this.pick(['sll', 'srl', 'sra'])} ${1 + this.random(5)},wa`;
    const statements = [
      () => [`ld xwa,${local()}`, `${this.pick(['add', 'sub', 'xor'])} xwa,${field()}`, `add ${local()},xwa`],
      () => [`ld wa,${local()}`, shift(), `add wa,${this.random(60000)}`, `xor ${field()},wa`],
      () => [`ld a,${field()}`, 'extz wa', 'exts xwa', `add ${local()},xwa`],
      () => [`ld xbc,${local()}`, 'rlc 5,xbc', `add xbc,${this.random(1e9)}`, `ld ${field()},xbc`],
      () => [`incw 1,${field()}`],
      () => [
        `ld wa,${local()}`,
        'and wa,0FCh',
        'lda xbc,(xiz+256)',
        'ld xde,(xbc+wa)',
        `add xde,${local()}`,
        'ld (xbc+wa),xde',
      ],
      () => [`ld wa,${local()}`, 'and wa,0FFh', 'add wa,wa', 'ld xbc,constants', 'ld wa,(xbc+wa)', `xor ${local()},wa`],
    ];
    this.emit(...this.pick(statements)());
  }

  private ifElse(): void {
    const [otherwise, end] = [this.label(), this.label()];
    this.emit(`ld wa,${this.local()}`, `cp wa,${this.field()}`);
    this.emit(`jr ${this.pick(['ult', 'ge', 'ugt', 'lt'])},${otherwise}`);
    this.simple();
    this.emit(`jr ${end}`, `${otherwise}:`);
    this.simple();
    this.emit(`${end}:`);
  }

  private multiply(): void {
    this.emit(`ld wa,${this.local()}`, `${this.pick(['mul', 'muls'])} xwa,${3 + this.random(3000)}`);
    this.emit(`add ${this.local()},xwa`);
  }

  private divide(): void {
    this.emit(`ld wa,${this.local()}`, 'extz xwa', `ld bc,${this.field()}`, 'or bc,1', 'div xwa,bc');
    this.emit(`xor ${this.local()},xwa`);
  }

  private loop(): void {
    const again = this.label();
    this.emit(`lda xix,(xiz+${256 + 4 * this.random(48)})`, 'ld xhl,0', 'ld de,0');
    this.emit(`${again}:`, 'add xhl,(xix+)', 'rlc 1,xhl', 'inc 1,de', `cp de,${2 + this.random(7)}`, `jr lt,${again}`);
    this.emit(`xor ${this.local()},xhl`);
  }

  private switch(): void {
    const [table, end] = [this.label(), this.label()];
    const cases = Array.from({ length: 4 }, () => this.label());
    this.tables.push(`${table}:\tdd ${cases.join(',')}`);
    this.emit(`ld wa,${this.local()}`, 'and wa,3', 'sll 2,wa', `ld xix,${table}`, 'ld xix,(xix+wa)', 'jp (xix)');
    for (const each of cases) {
      this.emit(`${each}:`);
      this.simple();
      this.emit(`jr ${end}`);
    }
    this.emit(`${end}:`);
  }

  private copy(): void {
    this.emit(`lda xiy,(xiz+${16 + 4 * this.random(40)})`, `lda xix,(xiz+${256 + 4 * this.random(48)})`);
    this.emit(`ld bc,${4 + this.random(20)}`, this.pick(['ldirw (xix+),(xiy+)', 'ldir (xix+),(xiy+)']));
  }

  private callLibrary(): void {
    this.emit(`ld xwa,text${this.random(16)}`, 'push xwa', 'lda xwa,(xiz+512)', 'push xwa');
    this.emit(`call ${this.pick(['strcpy', 'strcmp', 'strhash'])}`, 'lda xsp,(xsp+8)', `add ${this.local()},xhl`);
  }

  private call(): void {
    const { isHot, level, bank } = this.current;
    const leavesBank = this.random(100) < this.options.far;
    const choices = (isHot ? this.hot : this.all).filter(
      (other) => other.level === level + 1 && (other.bank !== bank) === leavesBank,
    );
    if (choices.length === 0) return this.simple();
    const callee = this.pick(choices);
    this.emit(`ld xwa,${this.local()}`, 'push xwa', `ld xwa,${this.field()}`, 'push xwa');
    if (!leavesBank && this.random(4) === 0) {
      const table = this.label();
      this.tables.push(`${table}:\tdd ${Array.from({ length: 4 }, () => `f${this.pick(choices).id}`).join(',')}`);
      this.emit(`ld wa,${this.local(8)}`, 'and wa,0Ch', `ld xix,${table}`, 'ld xix,(xix+wa)', 'call (xix)');
    } else if (leavesBank && this.options.isBanked) {
      this.emit(`ld xix,f${callee.id}`, `ld wa,${0x8000 + callee.bank}`, 'call far_call');
    } else this.emit(`call f${callee.id}`);
    this.emit('lda xsp,(xsp+8)', `add ${this.local()},xhl`);
  }
}
