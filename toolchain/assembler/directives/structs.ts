import { SourceError } from '../../errors/source-error';
import type { TextSpan } from '../../expressions/characters';
import type { OpenStruct, Struct } from '../module/definitions';
import type { Module } from '../module/module';
import type { Line } from '../syntax/line';
import { atModuleEnd, checkedName, operandsOf, type Directive } from './directive';

function addMember(name: string, offset: number, field: TextSpan, module: Module): void {
  const [outermost] = module.location.structs;
  module.symbols.defineDerived(name, field, 'constant', offset);
  outermost.members.push({ name: name.slice(outermost.path.length), offset });
}

const memberName = ({ path, separator }: OpenStruct, field: TextSpan, module: Module) =>
  path + separator + checkedName(field, module);

export function defineMember(label: TextSpan, module: Module): void {
  const { structs, pc } = module.location;
  addMember(memberName(structs[structs.length - 1], label, module), pc, label, module);
}

const opening = (isUnion: boolean): Directive => ({
  role: 'naming',
  run(module, { label, mnemonic, operands }) {
    const { location } = module;
    const outer = location.structs.at(-1);
    if (!outer && !label) throw new SourceError('syntax', 'a structure needs a name before it', mnemonic);
    const path = !label ? outer!.path : outer ? memberName(outer, label, module) : checkedName(label, module);
    if (outer && label) defineMember(label, module);
    const named = label && ({ name: path, kind: 'struct', range: module.statement.locate(label).range } as const);
    if (named && !outer) module.noteDefinition(named, label);
    const separator = operands.some(({ text }) => /^dots$/i.test(text)) ? '.' : (outer?.separator ?? '_');
    const start = outer ? location.pc : 0;
    const open = { named, isUnion, path, separator, members: [], outerCounter: location.pc, start, end: start };
    location.structs.push(open);
    location.pc = start;
    atModuleEnd(module, () => {
      if (location.structs.at(-1) === open)
        module.problems.error('unbalanced-block', 'this structure has no endstruct', mnemonic);
    });
  },
});

function close(module: Module, line: Line): void {
  const { location } = module;
  const open = location.structs.pop();
  if (!open) throw new SourceError('unbalanced-block', `${line.name} has no struct before it`, line.mnemonic);
  const { named, members, path, separator } = open;
  const size = Math.max(open.end, location.pc) - open.start;
  location.pc = open.outerCounter;
  if (location.structs.length > 0) location.reserve(size);
  else module.structs.set(path.toLowerCase(), { ...named!, members, size });
  if (!named) return;
  if (line.label) module.noteReference(named, line.label);
  const [lengthName] = operandsOf(line, 0, 1);
  if (lengthName && lengthName.text.toLowerCase() !== path.toLowerCase())
    module.symbols.define(lengthName, 'constant', size);
  else module.symbols.defineDerived(`${path}${separator}len`, line.mnemonic!, 'constant', size);
}

/** A structure's name as a mnemonic reserves one, and names its members after the line's label. */
export function instantiate(struct: Struct, module: Module): void {
  const { location, statement } = module;
  const { label, mnemonic } = statement.line;
  const outer = location.structs.at(-1);
  module.noteReference(struct, mnemonic!);
  operandsOf(statement.line, 0);
  for (const { name, offset } of label ? struct.members : []) {
    if (outer) addMember(memberName(outer, label!, module) + name, location.pc + offset, label!, module);
    else module.symbols.defineDerived(label!.text + name, label!, 'data', location.pc + offset);
  }
  location.reserve(struct.size);
}

const closing: Directive = { role: 'naming', run: close };

export const STRUCT_DIRECTIVES = {
  struct: opening(false),
  union: opening(true),
  endstruct: closing,
  endunion: closing,
  ends: closing,
};
