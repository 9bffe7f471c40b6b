// Random C programs that print the same on every correct compiler, whatever the size of `int`, if sums wrap.

const TYPES = [8, 16, 32, 64].flatMap((bits) => [`int${bits}_t`, `uint${bits}_t`]);
const bitsOf = (type: string) => Number(/\d+/.exec(type)![0]);
const ARRAY_LENGTH = 8;
const FUNCTIONS = 5;
const EDGES = [0, 1, 2, 3, 7, 8, 10, 15, 16, 31, 100, 127, 128, 255, 256, 1000, 0x7fff, 0x8000, 0xffff, 0x10000];

interface Name {
  readonly text: string;
  readonly type: string;
}

class Generator {
  private state: number;
  private readonly globals: Name[] = [];
  private readonly arrays: Name[] = [];
  private readonly functions: (Name & { parameters: string[] })[] = [];
  private locals: Name[] = [];
  /** Loop counters, which are only read. */
  private counters: Name[] = [];
  private names = 0;

  constructor(seed: number) {
    this.state = Math.imul(seed, 0x9e3779b1) | 1;
  }

  private below(limit: number) {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 4) % limit;
  }

  private pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  private several<T>(count: number, make: (index: number) => T): T[] {
    return Array.from({ length: count }, (_, index) => make(index));
  }

  private type() {
    return this.pick(this.below(4) ? TYPES.slice(0, 6) : TYPES);
  }

  private constant(type: string) {
    if (this.below(4)) return `(${type})${this.below(4) ? '' : '-'}${this.pick(EDGES)}L`;
    return `(${type})0x${this.several(4, () => this.below(0x10000).toString(16)).join('')}ULL`;
  }

  private place(depth: number): Name {
    const choice = this.below(8);
    if (choice < 4) return this.pick(this.locals);
    if (choice < 6) return this.pick(this.globals);
    const { text, type } = this.pick(this.arrays);
    const isCounted = this.counters.length > 0 && this.below(3) > 0;
    const index = isCounted ? this.pick(this.counters).text : `${this.value('uint8_t', depth - 1)} % ${ARRAY_LENGTH}`;
    return { text: `${text}[${index}]`, type };
  }

  private condition(depth: number): string {
    const type = this.type();
    const choice = depth > 0 ? this.below(7) : 6;
    if (choice === 0) return `(${this.condition(depth - 1)} ${this.pick(['&&', '||'])} ${this.condition(depth - 1)})`;
    if (choice === 1) return `!(${this.value(type, depth - 1)} & (${type})(1ULL << ${this.below(bitsOf(type))}))`;
    return `(${this.value(type, depth - 1)} ${this.pick(['==', '!=', '<', '<=', '>', '>='])} ${this.value(type, depth - 1)})`;
  }

  private value(type: string, depth: number): string {
    const operand = () => this.value(type, depth - 1);
    const choice = depth > 0 ? this.below(14) : this.below(3);
    if (choice === 0) return this.constant(type);
    if (choice === 1 && this.counters.length > 0) return `(${type})${this.pick(this.counters).text}`;
    if (choice < 4) return `(${type})${(depth < -1 ? this.pick(this.locals) : this.place(depth)).text}`;
    if (choice < 8) return `(${type})(${operand()} ${this.pick(['+', '-', '*', '&', '|', '^', '+'])} ${operand()})`;
    if (choice === 8) {
      const count = this.below(3)
        ? this.below(bitsOf(type))
        : `(${this.value('uint8_t', depth - 1)} & ${bitsOf(type) - 1})`;
      return `(${type})(${operand()} ${this.pick(['<<', '>>'])} ${count})`;
    }
    if (choice === 9) {
      // Neither 0 nor -1.
      const divisor = this.below(2)
        ? `(${type})${this.pick([2, 3, 4, 10, 64, 100])}`
        : `(${type})((${operand()} & ~(${type})1) | 2)`;
      return `(${type})(${operand()} ${this.pick(['/', '%'])} ${divisor})`;
    }
    if (choice === 10) return `(${type})(${this.pick(['-', '~'])} ${operand()})`;
    if (choice === 11) return `(${type})${this.value(this.type(), depth - 1)}`;
    return this.below(2)
      ? `(${type})${this.condition(depth - 1)}`
      : `(${type})(${this.condition(depth - 1)} ? ${operand()} : ${operand()})`;
  }

  private loop(depth: number): string {
    const counter = { text: `i${this.names++}`, type: this.pick(TYPES.slice(0, 6)) };
    const { text, type } = counter;
    const limit = this.below(2) ? String(1 + this.below(ARRAY_LENGTH)) : `${this.value('uint8_t', 0)} % 5`;
    this.counters.push(counter);
    const body = this.block(depth - 1);
    this.counters.pop();
    const start = `{ ${type} n${text} = ${limit};\n`;
    if (this.below(3)) return `${start}for (${type} ${text} = 0; ${text} < n${text}; ${text}++) ${body} }`;
    return `${start}${type} ${text} = n${text}; while (${text}--) ${body} }`;
  }

  private statement(depth: number): string {
    const { text, type } = this.place(1);
    const choice = this.below(depth > 0 ? 17 : 11);
    if (choice < 3) return `${text} = ${this.value(type, 3)};`;
    if (choice < 5) return `${text} ${this.pick(['+', '-', '&', '|', '^', '*'])}= ${this.value(type, 1)};`;
    if (choice === 5) return `${text}${this.pick(['++', '--'])};`;
    if (choice === 6 && this.functions.length > 0 && this.counters.length < 2) {
      const callee = this.pick(this.functions);
      return `${this.pick(this.locals).text} = ${callee.text}(${callee.parameters.map((item) => this.value(item, 1)).join(', ')});`;
    }
    if (choice === 7) {
      const [a, b] = [this.pick(this.locals), this.pick(this.locals)];
      return this.below(4)
        ? `{ ${a.type} t = ${a.text}; ${a.text} = ${b.text}; ${b.text} = t; }`
        : 'r1 = same(r0, r1.a);';
    }
    if (choice === 8 && this.counters.length > 0) return `if ${this.wrapped()} ${this.pick(['break', 'continue'])};`;
    if (choice < 11) return `mark = ${this.names++ % 256};`;
    if (choice < 13)
      return `if ${this.wrapped()} ${this.block(depth - 1)}${this.below(2) ? ` else ${this.block(depth - 1)}` : ''}`;
    if (choice < 15) return this.loop(depth);
    if (choice === 15) {
      const array = this.pick(this.arrays);
      const walk = `for (${array.type} *p = ${array.text}; p != ${array.text} + ${1 + this.below(ARRAY_LENGTH)};)`;
      return `${walk} ${this.pick(this.locals).text} ^= *p++;`;
    }
    const spread = this.pick([1, 1, 9]);
    const cases = this.several(
      2 + this.below(7),
      (index) => `case ${index * spread}:\n${this.statement(0)}\n${this.below(3) ? 'break;' : ''}`,
    );
    return `switch (${this.value(this.type(), 1)} % ${9 * spread}) {\n${cases.join('\n')}\ndefault:\n${this.statement(0)}\n}`;
  }

  private wrapped() {
    return `(${this.condition(2)})`;
  }

  private block(depth: number): string {
    return `{\n${this.several(1 + this.below(4), () => this.statement(depth)).join('\n')}\n}`;
  }

  private function(index: number): string {
    const parameters = this.several(1 + this.below(5), (at) => ({ text: `p${at}`, type: this.type() }));
    this.locals = [...parameters];
    const declarations = this.several(1 + this.below(6), (at) => {
      const type = this.type();
      const declaration = `${type} v${at} = ${this.value(type, 1)};`;
      this.locals.push({ text: `v${at}`, type });
      return declaration;
    });
    const type = this.type();
    const body = this.several(4, () => this.statement(2));
    const result = this.locals.filter(() => this.below(2)).map(({ text }) => ` ^ (${type})${text}`);
    const heading = `${this.pick(['', 'static ', 'static '])}${type} ${this.pick(['', '', 'ADECL '])}f${index}`;
    this.functions.push({ text: `f${index}`, type, parameters: parameters.map((item) => item.type) });
    const list = parameters.map((item) => `${item.type} ${item.text}`).join(', ');
    return [`${heading}(${list})\n{`, ...declarations, ...body, `return 0${result.join('')};\n}`].join('\n');
  }

  program(): string {
    const members = this.several(4, (index) => ({ text: 'abcd'[index], type: this.type() }));
    const fields = this.several(3, (index) => {
      const type = this.pick(['int16_t', 'uint16_t', 'uint8_t', 'int32_t', 'uint32_t']);
      return { text: `x${index}`, type, width: 1 + this.below(bitsOf(type)) };
    });
    const variables = this.several(5, (index) => ({ text: `g${index}`, type: this.type() }));
    this.arrays.push(...this.several(3, (index) => ({ text: `a${index}`, type: this.type() })));
    const inRecords = ['r0', 'r1'].flatMap((name) =>
      [...members, ...fields].map(({ text, type }) => ({ text: `${name}.${text}`, type })),
    );
    this.globals.push(...variables, ...variables, ...inRecords);
    const functions = this.several(FUNCTIONS, (index) => this.function(index));
    const calls = this.functions.map(
      ({ text, parameters }) => `show(${text}(${parameters.map((type) => this.constant(type)).join(', ')}));`,
    );
    return `#include <stdint.h>
#include <stdio.h>
#ifdef __TLCS900__
#define ADECL __adecl
#else
#define ADECL
#endif
volatile uint8_t mark;
struct record { ${[...members.map(({ text, type }) => `${type} ${text};`), ...fields.map(({ text, type, width }) => `${type} ${text} : ${width};`)].join(' ')} } r0, r1;
${variables.map(({ text, type }) => `${this.below(5) ? '' : 'volatile '}${type} ${text} = ${this.constant(type)};`).join('\n')}
${this.arrays.map(({ text, type }) => `${type} ${text}[] = { ${this.several(ARRAY_LENGTH, () => this.constant(type)).join(', ')} };`).join('\n')}
struct record same(struct record r, uint8_t b) { r.b ^= b; return r; }
uint32_t total;
void add(uint64_t value) { total = total * 31 + (uint32_t)value + (uint32_t)(value >> 32); }
void show(uint64_t result)
{
add(result);
${[...variables, ...inRecords].map(({ text }) => `add(${text});`).join(' ')}
for (int i = 0; i < ${ARRAY_LENGTH}; i++) { ${this.arrays.map(({ text }) => `add(${text}[i]);`).join(' ')} }
for (int shift = 0; shift < 32; shift += 8) putchar('a' + (total >> shift) % 26);
}
${functions.join('\n')}
int main(void)
{
${calls.join('\n')}
return 0;
}
`;
  }
}

/** Each `mark = n;` has a line of its own. */
export const randomProgram = (seed: number) => new Generator(seed).program();
