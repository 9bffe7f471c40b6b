import { ADDRESS_MASK, ADDRESS_SPACE, IMAGE_SPACE } from '../../../chip/memory-map';
import { SourceError } from '../../errors/source-error';
import type { Module } from '../module/module';
import type { SourceOperand } from '../syntax/line';
import { onlyOperand, operandsOf, plain } from './directive';

/** Undefined when there is no usable one; the counter then stays where it is. */
export function addressOperand(
  operand: SourceOperand,
  module: Module,
  relativeTo = 0,
  last = ADDRESS_MASK,
): number | undefined {
  const address = relativeTo + module.evaluator.integer(operand);
  if (module.evaluator.unknown) return undefined;
  return module.problems.checkRange(address, 0, last, 'an address', operand) ? address : undefined;
}

/** In a relocatable section, the offset is what gets aligned. */
export const ALIGN = plain((module, line) => {
  const { location, evaluator } = module;
  const [multipleOperand, fillOperand] = operandsOf(line, 1, 2);
  const multiple = evaluator.integerIn(multipleOperand, 1, ADDRESS_SPACE, 'the alignment');
  module.needSection();
  const origin = location.section && location.section.absolute === undefined ? location.section.base : 0;
  const gap = (multiple - ((location.pc - origin) % multiple)) % multiple;
  if (!fillOperand) return location.moveTo(location.pc + gap);
  const filler = evaluator.integerIn(fillOperand, -0x80, 0xff, 'the fill byte');
  location.emit(new Uint8Array(gap).fill(filler), gap, 'data');
});

export const END = plain((module, line) => {
  module.interpreter.ended = true;
  const [entry] = operandsOf(line, 0, 1);
  if (entry) module.build.output.entry ??= addressOperand(entry, module);
});

export const LAYOUT_DIRECTIVES = {
  // Within a phase, it sets where bytes are stored.
  org: plain((module, line) => {
    const { location } = module;
    const address = addressOperand(onlyOperand(line), module, 0, IMAGE_SPACE - 1);
    location.endBeforeOrg ??= location.storedAt;
    if (address !== undefined) location.storeAt(address);
  }),
  rorg: plain((module, line) =>
    module.location.moveTo(addressOperand(onlyOperand(line), module, module.location.pc) ?? module.location.pc),
  ),
  align: ALIGN,
  end: END,
  phase: plain((module, line) => {
    const { location } = module;
    const address = addressOperand(onlyOperand(line), module) ?? location.pc;
    location.phases.push(location.storedAt - address);
    location.moveTo(address);
  }),
  dephase: plain(({ location }, line) => {
    operandsOf(line, 0);
    const { storedAt } = location;
    location.phases.pop();
    location.moveTo(storedAt - (location.phases.at(-1) ?? 0));
  }),
  segment: plain((_module, line) => {
    if (onlyOperand(line).text.toLowerCase() !== 'code')
      throw new SourceError('bad-operands', "the TLCS-900 has only the segment 'code'", line.rest);
  }),
};
