// From the typed tree of a unit to its assembly.
import type { Diagnostic } from '../../../base/diagnostics';
import type { SfrFinder } from '../../../chip/sfr/access-checks';
import type { DebugFunction, DebugVariable } from '../../object/debug-model';
import { DebugTypeTable } from '../common/debug-types';
import type { Target } from '../common/layout';
import { placeOf, rangeOf } from '../common/position';
import type { FunctionSymbol, Variable } from '../common/symbols';
import type { Assembly, FunctionDefinition, TranslationUnit } from '../frontend/ast';
import type { GlobalSymbol, IrFunction } from '../ir/ir';
import { SCRATCH } from '../ir/registers';
import { forEachValue } from '../ir/values';
import { lowerFunction } from '../lower/function';
import { SymbolTable } from '../lower/symbols';
import { finishFunction, optimiseUnit, prepareUnoptimised } from '../optimise/optimise';
import { allocateRegisters } from './allocate/allocate';
import { deferReleases, FrameLayout } from './finish/frame';
import { improveInstructions } from './finish/peephole';
import { trackVariables } from './finish/variables';
import type { MachineFunction } from './machine/machine';
import { sectionOf, writeTemplate, writeVariable } from './output/data';
import { type DebugContext, describeVariable, FunctionDescriber } from './output/debug';
import { FrameTooLarge } from './output/format';
import { FunctionCode } from './output/function-code';
import { InlineNames } from './output/inline-names';
import { AssemblyWriter, type Piece, type Section } from './output/writer';
import { selectInstructions } from './select/select';
import type { Environment } from './select/selection';

const codeSection = (name = 'f_code', alignment = 1): Section => ({ name, type: 'code', addressSize: 3, alignment });

function bindingOf({ linkage, isWeak }: Variable | FunctionSymbol): Piece['binding'] {
  return linkage !== 'external' ? 'local' : isWeak ? 'weak' : 'public';
}

function assemblyIn(fn: IrFunction): string[] {
  const texts: string[] = [];
  forEachValue(fn.blocks, ({ assembly }) => assembly && texts.push(assembly.text));
  return texts;
}

/** It may be needed although nothing in the unit names it. */
function isRoot({ linkage, isKept, section, type }: FunctionSymbol): boolean {
  return linkage === 'external' || Boolean(isKept || section || type.isInterrupt);
}

/** Without the static functions that nothing calls, or that have been inlined everywhere. */
function usedFunctions(functions: readonly IrFunction[], escaping: ReadonlySet<GlobalSymbol>): Set<IrFunction> {
  const bySymbol = new Map<GlobalSymbol | undefined, IrFunction>(functions.map((fn) => [fn.symbol, fn]));
  const used = new Set(
    functions.filter((fn) => isRoot(fn.source) || escaping.has(fn.symbol) || fn.labels.length > 0 || fn.reliesOnFrame),
  );
  for (const fn of used) {
    forEachValue(fn.blocks, ({ args }) => {
      for (const { symbol } of args) if (symbol && bySymbol.has(symbol)) used.add(bySymbol.get(symbol)!);
    });
  }
  return used;
}

export class UnitGenerator {
  readonly writer = new AssemblyWriter();
  readonly diagnostics: Diagnostic[] = [];
  readonly functions: DebugFunction<string>[] = [];
  readonly variables: DebugVariable<string>[] = [];
  readonly context: DebugContext;
  private readonly symbols: SymbolTable;
  private readonly inlineNames: InlineNames;
  /** Of the functions that have been allocated: a caller need not save what its callee leaves alone. */
  private readonly clobbers = new Map<GlobalSymbol | undefined, number>();

  constructor(
    private readonly unit: TranslationUnit,
    private readonly target: Target,
    private readonly optimises: boolean,
    private readonly sfrAt: SfrFinder,
  ) {
    const symbols = (this.symbols = new SymbolTable(unit));
    this.context = { types: new DebugTypeTable(), symbols, target };
    const lower = (definition: FunctionDefinition) => lowerFunction(definition, target, symbols, optimises);
    const lowered = unit.functions.map((definition) =>
      definition.symbol.isReferenced || isRoot(definition.symbol) ? lower(definition) : undefined,
    );
    const texts = [...unit.assembly.map(({ text }) => text), ...lowered.flatMap((fn) => (fn ? assemblyIn(fn) : []))];
    this.inlineNames = new InlineNames(texts, symbols);
    const escaping = this.escapingSymbols(texts);
    const functions = unit.functions.flatMap(
      (definition, index) => lowered[index] ?? (escaping.has(symbols.of(definition.symbol)) ? lower(definition) : []),
    );

    if (!optimises) functions.forEach(prepareUnoptimised);
    const order = optimises ? optimiseUnit(functions, escaping) : functions;
    const used = usedFunctions(functions, escaping);
    const allocated = new Map(order.filter((fn) => used.has(fn)).map((fn) => [fn, this.allocate(fn)]));

    unit.assembly.forEach((assembly, index) => this.writeAssembly(assembly, index));
    for (const fn of functions) if (used.has(fn)) this.writeFunction(...allocated.get(fn)!);
    for (const variable of unit.variables) this.writeVariable(variable);
    for (const template of symbols.templates) writeTemplate(this.writer, template);
    for (const alias of unit.aliases) this.writeAlias(alias);
  }

  private escapingSymbols(assembly: readonly string[]): Set<GlobalSymbol> {
    const { unit, symbols } = this;
    const inData = unit.variables.flatMap(({ data }) => data?.relocations.map(({ target }) => target) ?? []);
    const named = [...inData, ...unit.aliases.map(({ aliasOf }) => aliasOf!)].map((source) => symbols.of(source));
    return new Set([...named, ...assembly.flatMap((text) => this.inlineNames.referencesOf(text))]);
  }

  private readonly environment: Environment = {
    helper: (name) => this.symbols.named(name),
    newTable: () => ({ name: this.writer.newLabel(), isLabel: true, isFinal: true, isWeak: false, addressSize: 3 }),
    sfrAt: (address, direction) => this.sfrAt(address, direction),
    clobbersOf: (callee) => this.clobbers.get(callee) ?? SCRATCH,
  };

  private allocate(ir: IrFunction): [MachineFunction, FrameLayout] {
    if (this.optimises) finishFunction(ir);
    const fn = selectInstructions(ir, this.environment, this.optimises);
    allocateRegisters(fn);
    improveInstructions(fn);
    if (this.optimises && !ir.hasDynamicStack) fn.blocks.forEach(deferReleases);
    const frame = new FrameLayout(fn, this.target.maxAlignment);
    // A call to another section may go through code that switches banks.
    if (this.optimises && ir.symbol.isFinal && !ir.source.section && !ir.callsReturnsTwice)
      this.clobbers.set(ir.symbol, frame.clobbers);
    return [fn, frame];
  }

  private refuse({ position }: FunctionSymbol, message: string): void {
    this.diagnostics.push({ ...rangeOf(placeOf(position)), severity: 'error', message });
  }

  private writeFunction(fn: MachineFunction, frame: FrameLayout): void {
    const { writer, inlineNames } = this;
    const { source, symbol } = fn.ir;
    const texts = assemblyIn(fn.ir);
    const isKept =
      Boolean(source.isKept || source.type.isInterrupt) || texts.some((text) => inlineNames.definesShared(text, texts));
    if (source.isNaked && frame.slotsSize > 0)
      return this.refuse(source, `the naked function '${source.name}' has no frame for its variables`);
    writer.addPiece(
      { symbol: symbol.name, binding: bindingOf(source), kind: 'function', isKept, hasAssembly: texts.length > 0 },
      codeSection(source.section, source.alignment),
      () => {
        try {
          const facts = this.optimises ? trackVariables(fn, frame) : new Map<never, never>();
          const { lines } = new FunctionCode(fn, frame, facts, { nameOf: writer.nameOf, newLabel: writer.newLabel });
          this.functions.push(new FunctionDescriber(fn.ir, frame, writer, this.context).write(lines));
        } catch (error) {
          if (!(error instanceof FrameTooLarge)) throw error;
          this.refuse(
            source,
            `the small variables and the arguments of '${source.name}' take more than the limit of 32 KB of stack`,
          );
        }
        for (const text of texts) inlineNames.referencesOf(text).forEach(writer.nameOf);
      },
    );
  }

  private writeAssembly({ text, position }: Assembly, index: number): void {
    const { writer } = this;
    writer.addPiece({ symbol: `asm.${index}`, binding: 'local', kind: 'assembly', isKept: true }, codeSection(), () => {
      for (const line of text.split(/\r\n|\r|\n/)) writer.add(line, position);
      this.inlineNames.referencesOf(text).forEach(writer.nameOf);
    });
  }

  private writeVariable(variable: Variable): void {
    const { name, addressSize } = this.symbols.of(variable);
    const section = sectionOf(variable, addressSize, this.target.abi === 'cc900');
    const piece = {
      symbol: name,
      binding: bindingOf(variable),
      kind: 'variable',
      isKept: Boolean(variable.isKept),
    } as const;
    this.writer.addPiece(piece, section, () => writeVariable(this.writer, variable, section.hasContents, this.symbols));
    if (variable.name !== '' && variable.linkage !== 'none')
      this.variables.push(describeVariable(variable, this.context));
  }

  private writeAlias(alias: Variable | FunctionSymbol): void {
    const { writer, symbols } = this;
    const { name } = symbols.of(alias);
    writer.addPiece(
      { symbol: name, binding: bindingOf(alias), kind: alias.kind, isKept: Boolean(alias.isKept) },
      codeSection(),
      () => writer.add(`${name}\tequ\t${writer.nameOf(symbols.of(alias.aliasOf!))}`, alias.position),
    );
  }
}
