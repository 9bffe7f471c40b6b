import type { Diagnostic } from '../../../base/diagnostics';
import type { FileSystem } from '../../../base/files';
import type { TextEncoding } from '../../../base/text';
import { alignOf, type Target } from '../common/layout';
import type { COptions } from '../common/options';
import { FatalError, Reporter } from '../common/reporter';
import type { Variable } from '../common/symbols';
import { quotedType } from '../common/type-names';
import { arrayOf, isComplete } from '../common/type-rules';
import type { SourceAnnotation } from '../preprocessor/lexer';
import { definitionOf, type Macro } from '../preprocessor/macro';
import { Preprocessor } from '../preprocessor/preprocessor';
import type { TranslationUnit } from './ast';
import { isKnownAttribute } from './attributes';
import { isBuiltin } from './builtins';
import { parseDeclaration } from './declarations';
import { parseFileAssembly } from './inline-assembly';
import { Parser, type ParserHooks } from './parser';

export interface Analysis {
  /** With errors it is what could be understood, and must not be compiled. */
  readonly unit: TranslationUnit;
  readonly target: Target;
  readonly diagnostics: Diagnostic[];
  readonly hasErrors: boolean;
  /** Every file that was read, the source first. */
  readonly dependencies: string[];
  readonly annotations: readonly SourceAnnotation[];
  /** For the debugger: the macros that are defined at the end, as after `#define`. */
  readonly macros: string[];
  readonly encoding: TextEncoding;
}

const CHIP_HEADER = /[\\/]tmp92cz26a[.\w]*\.h$/i;

function completeVariable(p: Parser, variable: Variable): void {
  const { type, name, position } = variable;
  if (type.kind === 'array' && !isComplete(type)) {
    p.reporter.warning(
      'tentative-definition-array',
      position,
      `the array '${name}' has no size, so it gets one element`,
    );
    variable.type = arrayOf(type.element, 1);
  } else if (!isComplete(type))
    p.reporter.error(position, `the variable '${name}' has the incomplete type ${quotedType(type)}`);
  variable.alignment = Math.max(variable.alignment, alignOf(variable.type, p.target));
}

function resolveAliases(p: Parser): void {
  const { aliases, linked } = p.unit;
  for (const [symbol, { name, position }] of aliases) {
    let target = linked.get(name);
    for (let steps = 0; target && aliases.has(target) && steps < aliases.size; steps++)
      target = linked.get(aliases.get(target)!.name);
    if (symbol.isDefined) p.reporter.error(position, `'${symbol.name}' is both defined and an alias`);
    else if (!target?.isDefined || target.kind !== symbol.kind)
      p.reporter.error(position, `the alias needs a ${symbol.kind} '${name}' that this file defines`);
    else {
      symbol.aliasOf = target;
      target.isReferenced = true;
      if (target.kind === 'variable') target.isAddressTaken = true;
    }
  }
}

function settleLinkage(p: Parser): void {
  const { linked, externallyDeclared, inlineOnly, escaping } = p.unit;
  for (const symbol of linked.values()) {
    if (p.pragmas.names('weak', symbol.name) && symbol.linkage === 'external') symbol.isWeak = true;
    if (symbol.kind !== 'function') continue;
    if (symbol.linkage === 'internal' && !symbol.isDefined && !symbol.aliasOf && symbol.isReferenced) {
      p.reporter.warning(
        'undefined-internal',
        symbol.position,
        `the static function '${symbol.name}' is used but not defined`,
      );
      symbol.linkage = 'external';
    } else if (
      symbol.linkage === 'external' &&
      symbol.isDefined &&
      (!externallyDeclared.has(symbol) || inlineOnly.has(symbol))
    ) {
      for (const use of p.unit.staticUses.get(symbol) ?? []) p.reporter.extension(use.position, use.what);
      // An inline definition gives other files nothing. Its address must still be the same in all of them.
      if (escaping.has(symbol)) symbol.isWeak = true;
      else symbol.linkage = 'internal';
    }
  }
}

function parseUnit(p: Parser): void {
  while (!p.isAtEnd) {
    p.recovering(() => {
      if (p.is('asm') || p.is('__ASM')) parseFileAssembly(p);
      else if (p.is(';')) p.reporter.extension(p.advance(), "a ';' that ends no declaration");
      else parseDeclaration(p, []);
    });
  }
  for (const variable of p.unit.variables) if (variable.linkage !== 'none') completeVariable(p, variable);
  resolveAliases(p);
  settleLinkage(p);
}

function unitOf(path: string, p: Parser | undefined): TranslationUnit {
  const { functions = [], variables = [], aliases = [], assembly = [], namedTypes = [], linked } = p?.unit ?? {};
  return {
    path,
    functions,
    variables: [...variables].filter((variable) => !variable.isStringLiteral || variable.isAddressTaken),
    aliases: [...aliases].map(([symbol]) => symbol),
    assembly,
    namedTypes,
    ioVariables: [...(linked?.values() ?? [])]
      .filter((symbol) => symbol.kind === 'variable')
      .filter(({ address }) => address !== undefined),
  };
}

/** The debugger knows the chip's registers by itself. */
function isForDebugger({ name: { source }, compute }: Macro): boolean {
  return !compute && source.path !== '<built-in>' && !(source.isBuiltIn && CHIP_HEADER.test(source.path));
}

const hasFeature = (operator: string, name: string) =>
  operator === '__has_builtin' ? isBuiltin(name) : isKnownAttribute(name);

/** Preprocesses, parses and checks one C file. Throws `InputError` if that cannot be read. */
export function analyseC(path: string, options: COptions, files: FileSystem, hooks?: ParserHooks): Analysis {
  const reporter = new Reporter(options.permissive ?? options.abi === 'cc900');
  const preprocessor = new Preprocessor(options, files, reporter, hasFeature);
  let encoding: TextEncoding = 'utf-8';
  let parser: Parser | undefined;
  try {
    ({ encoding } = preprocessor.start(path));
    const annotations = options.optimize === 0 ? preprocessor.annotations : undefined;
    parser = new Parser(() => preprocessor.next(), preprocessor.target, reporter, { ...hooks, annotations });
    parseWithinStack(parser);
  } catch (error) {
    if (!(error instanceof FatalError)) throw error;
  }
  return {
    unit: unitOf(path, parser),
    target: preprocessor.target,
    diagnostics: reporter.diagnostics,
    hasErrors: reporter.errorCount > 0,
    dependencies: preprocessor.includes.dependencies,
    annotations: preprocessor.annotations,
    macros: [...preprocessor.macros.values()].filter(isForDebugger).map(definitionOf),
    encoding,
  };
}

/** Types and chains that are each within their limits can still be piled on each other. */
function parseWithinStack(p: Parser): void {
  try {
    parseUnit(p);
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes('call stack'))) throw error;
    p.reporter.fatal(p.token, 'the code is nested too deeply', 'limit');
  }
}
