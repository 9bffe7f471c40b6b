import type { FileSystem } from '../../base/files';
import { CorrectedChip } from '../../chip/corrections/corrected-chip';
import { Budget } from '../errors/limits';
import { Reporter } from '../errors/reporter';
import { byteString } from '../expressions/values';
import { BuildOutput } from '../object/output';
import { FULL_WIDTH } from '../object/sections';
import { AssemblySymbol } from '../object/symbol';
import { createModule } from './interpreter';
import type { AssemblerContext, Module } from './module/module';
import type { Observer } from './module/observer';
import { IncludeSearch } from './syntax/include-search';
import { Line } from './syntax/line';
import { Sources } from './syntax/sources';
import { Statement, type SourceFile } from './syntax/statement';

/** Stands in a line for an address that only the linker knows. */
export const ANY_ADDRESS = '_';

export interface AddressField {
  readonly offset: number;
  readonly size: number;
  readonly isRelative: boolean;
}

export interface AssembledLine {
  /** One character for each byte. */
  readonly bytes: string;
  /** Where `ANY_ADDRESS` goes. */
  readonly field: AddressField | undefined;
}

/** A build of one module that is never linked, in a pass after its first. */
function loneContext(files: FileSystem, observer: Observer, external: AssemblySymbol): AssemblerContext {
  const context: AssemblerContext = {
    pass: 2,
    units: [],
    budget: new Budget(),
    output: new BuildOutput(),
    reporter: new Reporter(),
    sources: new Sources(files, () => context.budget),
    includes: new IncludeSearch(files, [], () => context.budget),
    defines: {},
    chip: new CorrectedChip(),
    observer,
    symbolCount: 0,
    nextAbsoluteAddress: 0,
    requestPass() {},
    assign() {},
    claimPublic() {},
    readPassNumber: () => context.pass,
    peekExport: () => external,
    findExport: () => external,
    extentOf: () => undefined,
  };
  return context;
}

/** Assembles single instructions and lines of data of asm900, apart from any program. */
export class LineAssembler {
  private readonly module: Module;
  private readonly source: SourceFile;
  private readonly anyAddress = new AssemblySymbol(ANY_ADDRESS, 'code');
  private bytes = '';
  private fields: AddressField[] = [];
  private names = 0;

  constructor(files: FileSystem) {
    const observer: Observer = {
      emission: (_record, bytes) => (this.bytes = byteString(bytes)),
      addressField: (offset, size, isRelative) => this.fields.push({ offset, size, isRelative }),
      name: () => this.names++,
    };
    const context = loneContext(files, observer, this.anyAddress);
    this.source = context.sources.generated('', ['\t$MAXIMUM'], [1]);
    this.module = createModule(context, this.source);
    this.module.externs.set(ANY_ADDRESS, { relocation: { section: undefined, width: FULL_WIDTH } });
    this.module.run();
  }

  /** Undefined if the line has a fault, gives no bytes, or has names whose place in them is not known. */
  assemble(text: string): AssembledLine | undefined {
    const { module } = this;
    const problemsBefore = module.problems.count;
    this.bytes = '';
    this.fields = [];
    this.names = 0;
    module.location.moveTo(0);
    module.build.output.startPass();
    const statements = [new Statement(new Line(text, 'asm900'), this.source, 1)];
    module.interpreter.run({ statements, index: 0 });
    const { bytes, fields, names } = this;
    const isWhole = module.problems.count === problemsBefore && names === fields.length && names <= 1;
    return isWhole && bytes !== '' ? { bytes, field: fields[0] } : undefined;
  }
}
