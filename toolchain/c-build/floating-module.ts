import { startOf } from '../../base/diagnostics';
import type { Module } from '../assembler/module/module';
import type { Unit } from '../object/build-context';
import { InputSection, type AddressRange } from '../object/sections';
import type { AssemblySymbol } from '../object/symbol';

/** An AS source in a C program. What comes before its first `org` is placed with the C code, and not at address 0. */
export class FloatingModule implements Unit {
  readonly path: string;
  readonly sections: readonly InputSection[];
  absoluteRanges: readonly AddressRange[] = [];

  constructor(private readonly module: Module) {
    this.path = module.path;
    this.sections = [new InputSection('f_code', module.path, startOf(module.path))];
  }

  get allSymbols(): readonly AssemblySymbol[] {
    return this.module.allSymbols;
  }

  exported(name: string): AssemblySymbol | undefined {
    return this.module.exported(name);
  }

  run(): void {
    const { module } = this;
    const [section] = this.sections;
    module.build.nextAbsoluteAddress = section.base;
    module.run();
    const { absoluteRanges, endBeforeOrg } = module.location;
    section.size = (endBeforeOrg ?? module.build.nextAbsoluteAddress) - section.base;
    section.hasBytes = true;
    this.absoluteRanges = absoluteRanges;
  }
}
