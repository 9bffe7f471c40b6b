import type { Diagnostic } from '../../../base/diagnostics';
import type { FileSystem } from '../../../base/files';
import { pathKey } from '../../../base/find-file';
import { CorrectedChip } from '../../../chip/corrections/corrected-chip';
import { checkAccess, describeViolation } from '../../../chip/sfr/access-checks';
import { CSources } from '../../../toolchain/c-build/c-sources';
import type { Library } from '../../../toolchain/c-build/library';
import { placeOf, rangeOf, type Position } from '../../../toolchain/c/common/position';
import { analyseC } from '../../../toolchain/c/frontend/analyse';
import type { FunctionDefinition, TranslationUnit } from '../../../toolchain/c/frontend/ast';
import type { Entity } from '../../../toolchain/c/frontend/scope';
import { diagnosticOf, type Plan } from '../workspace/plan';
import { sfrAccessesIn, type CSfrAccess } from './sfr-accesses';

/** One C source as the compiler's front end sees it. No code is made, so it is quick enough for every key. */
export class AnalysedC {
  readonly chip: CorrectedChip;
  readonly diagnostics: Diagnostic[];
  readonly accesses: readonly CSfrAccess[] = [];
  /** Where the user's files name something. */
  readonly names: { readonly position: Position; readonly entity: Entity }[] = [];
  readonly functions: readonly FunctionDefinition[] = [];
  readonly variables: TranslationUnit['variables'] = [];
  readonly library: Library | undefined;
  /** The source first. */
  readonly dependencies: readonly string[];
  private readonly keys: ReadonlySet<string>;

  constructor(
    readonly plan: Plan,
    private readonly files: FileSystem,
  ) {
    this.chip = new CorrectedChip(plan.corrections);
    this.diagnostics = [...plan.diagnostics];
    this.dependencies = [plan.root];
    const onName = (position: Position, entity: Entity) => {
      if (!position.expansion && !placeOf(position).source.isBuiltIn) this.names.push({ position, entity });
    };
    try {
      const sources = new CSources(plan.options, files);
      this.library = sources.library;
      const analysis = analyseC(plan.root, sources.options, sources.files, { onName });
      ({ functions: this.functions, variables: this.variables } = analysis.unit);
      this.dependencies = analysis.dependencies;
      this.accesses = sfrAccessesIn(analysis);
      this.diagnostics.push(...analysis.diagnostics, ...this.dataBookWarnings());
    } catch (error) {
      this.diagnostics.push(diagnosticOf(error, plan.root));
    }
    this.keys = new Set(this.dependencies.map((path) => pathKey(path, files.path)));
  }

  get hasErrors(): boolean {
    return this.diagnostics.some(({ severity }) => severity === 'error');
  }

  reads(path: string): boolean {
    return this.keys.has(pathKey(path, this.files.path));
  }

  private dataBookWarnings(): Diagnostic[] {
    return this.accesses.flatMap((access) =>
      checkAccess(access, this.chip.sfrAt)
        .filter(({ rule }) => this.plan.rules?.[rule] !== false)
        .map((violation) => ({
          ...rangeOf(access.position),
          severity: 'warning' as const,
          code: violation.rule,
          message: describeViolation(violation),
        })),
    );
  }
}
