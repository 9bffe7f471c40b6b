// The typed tree. Every conversion, read and scaling is explicit, and a tree with no errors needs no further checks.
import type { CompareOperator } from '../../../base/comparison';
import type { BinaryOperator } from '../common/operators';
import type { Position } from '../common/position';
import type { FunctionSymbol, Label, Variable } from '../common/symbols';
import type { BitField, FunctionType, Member, Type } from '../common/types';

export type { BinaryOperator, CompareOperator };

interface Node<Kind extends string> {
  readonly kind: Kind;
  readonly type: Type;
  readonly position: Position;
}

/** These name an object. They stand only under `load`, `address`, `member`, `assign` and `modify`. */
export type Lvalue = VariableUse | RegisterUse | Dereference | MemberAccess | CompoundLiteral;

export type Expression =
  | Lvalue
  | IntegerConstant
  | FloatConstant
  | FunctionUse
  | LabelAddress
  | Load
  | Address
  | Convert
  | Unary
  | Binary
  | Compare
  | Logical
  | PointerAdd
  | Assign
  | Modify
  | Conditional
  | Comma
  | Call
  | Builtin
  | StatementExpression
  | Invalid;

/** Of an integer or pointer type, and within its range. */
export interface IntegerConstant extends Node<'integer'> {
  readonly value: bigint;
}

/** Already rounded to its type. */
export interface FloatConstant extends Node<'float'> {
  readonly value: number;
}

/** String literals are static variables too. */
export interface VariableUse extends Node<'variable'> {
  readonly variable: Variable;
}

/** Toshiba's `__XHL`, `__A`, `__DMAC0` and the like. `register` has no underscores. */
export interface RegisterUse extends Node<'register'> {
  readonly register: string;
}

/** Only under `address`. */
export interface FunctionUse extends Node<'function'> {
  readonly function: FunctionSymbol;
}

export interface LabelAddress extends Node<'label-address'> {
  readonly label: Label;
}

export interface Dereference extends Node<'dereference'> {
  readonly pointer: Expression;
}

/** `object` is an lvalue, or any other expression of a record type, such as a call. */
export interface MemberAccess extends Node<'member'> {
  readonly object: Expression;
  readonly member: Member;
}

/** Initialises the automatic `variable` each time it is evaluated, and names it. */
export interface CompoundLiteral extends Node<'compound-literal'> {
  readonly variable: Variable;
  readonly initializer: Initializer;
}

/** Reads an object; it is volatile if `object.type` is. A bit-field is extended to its declared type. */
export interface Load extends Node<'load'> {
  readonly object: Lvalue;
}

/** `&`, and the decay of arrays and functions. */
export interface Address extends Node<'address'> {
  readonly object: Lvalue | FunctionUse;
}

/** Between scalars, or from anything to `void`. To `_Bool`, it compares with zero. Pointers count as unsigned. */
export interface Convert extends Node<'convert'> {
  readonly operand: Expression;
}

/** The operand has the result's type. `!x` is a comparison with zero. */
export interface Unary extends Node<'unary'> {
  readonly operator: '-' | '~';
  readonly operand: Expression;
}

/** Both operands have the result's arithmetic type, except that a shift count is an `int`. */
export interface Binary extends Node<'binary'> {
  readonly operator: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
  /** A division that leaves no remainder, from the difference of two pointers. */
  readonly isExact?: boolean;
}

/** The operands have one arithmetic type, or are pointers of one size. The result is an `int`. */
export interface Compare extends Node<'compare'> {
  readonly operator: CompareOperator;
  readonly left: Expression;
  readonly right: Expression;
}

/** The operands, like every condition, are integers or pointers. The result is an `int`. */
export interface Logical extends Node<'logical'> {
  readonly operator: '&&' | '||';
  readonly left: Expression;
  readonly right: Expression;
}

/** `offset` is a signed 32-bit number of bytes. */
export interface PointerAdd extends Node<'pointer-add'> {
  readonly pointer: Expression;
  readonly offset: Expression;
}

/** `value` has the target's type. The result is what was stored, cut to a bit-field's width; the target is not read. */
export interface Assign extends Node<'assign'> {
  readonly target: Lvalue;
  readonly value: Expression;
}

/**
 * `op=`, `++` and `--`. Evaluates `operand`, reads the target, converts it to `operationType`, applies the operator,
 * converts back and stores. For a pointer the operator is `+`, and `operand` is an offset as in `PointerAdd`.
 */
export interface Modify extends Node<'modify'> {
  readonly operator: BinaryOperator;
  readonly target: Lvalue;
  readonly operand: Expression;
  readonly operationType: Type;
  /** The result is the old value. */
  readonly isPostfix: boolean;
}

export interface Conditional extends Node<'conditional'> {
  readonly condition: Expression;
  readonly whenTrue: Expression;
  readonly whenFalse: Expression;
}

export interface Comma extends Node<'comma'> {
  readonly left: Expression;
  readonly right: Expression;
}

/** A direct call's `callee` is the `address` of a `function`. Arguments are converted or promoted: pass them by their own types. */
export interface Call extends Node<'call'> {
  readonly callee: Expression;
  readonly functionType: FunctionType;
  readonly arguments: readonly Expression[];
}

/**
 * What only the back end can do; the front end turns every other builtin into plain C. A `va_list` is a `char *`.
 * `va_start` and `va_arg` take its address, and `va_arg` gives the node's type. `alloca` takes a `size_t`.
 * `frame_address` and `return_address` are those of the current function. The rest take nothing.
 */
export interface Builtin extends Node<'builtin'> {
  readonly name:
    | 'va_start'
    | 'va_arg'
    | 'alloca'
    | 'unreachable'
    | 'trap'
    | 'frame_address'
    | 'return_address'
    | 'enable_interrupts'
    | 'disable_interrupts';
  readonly arguments: readonly Expression[];
}

/** `({ ... })`. `value` is evaluated after the statements, in their scope. */
export interface StatementExpression extends Node<'statements'> {
  readonly body: Block;
  readonly value: Expression | undefined;
}

/** Only in a tree with errors. */
export type Invalid = Node<'invalid'>;

/** For an automatic object. The stores are made in order. */
export interface Initializer {
  /** Clear the whole object first. */
  readonly clears: boolean;
  readonly stores: readonly Store[];
}

/** A `value` of a record or array type is copied as a block of that type's size. */
export interface Store {
  readonly offset: number;
  readonly bitField?: BitField;
  readonly value: Expression;
}

interface StatementNode<Kind extends string> {
  readonly kind: Kind;
  /** Of its first token. */
  readonly position: Position;
}

export type Statement =
  | Block
  | ExpressionStatement
  | Declare
  | AllocateArray
  | If
  | Loop
  | Switch
  | LabelStatement
  | Goto
  | ComputedGoto
  | Break
  | Continue
  | Return
  | Assembly;

export interface Block extends StatementNode<'block'> {
  readonly statements: readonly Statement[];
  /** The named variables that it declares, static ones too. */
  readonly variables: readonly Variable[];
  /** Of the closing brace. */
  readonly end: Position;
}

export interface ExpressionStatement extends StatementNode<'expression'> {
  readonly expression: Expression;
}

/** Where the declaration of an automatic variable is reached. */
export interface Declare extends StatementNode<'declare'> {
  readonly variable: Variable;
  readonly initializer: Initializer | undefined;
}

/** Takes `size` bytes of stack for a variable-length array until its block is left, and puts their address in `pointer`. */
export interface AllocateArray extends StatementNode<'allocate'> {
  readonly pointer: Variable;
  readonly size: Expression;
}

export interface If extends StatementNode<'if'> {
  readonly condition: Expression;
  readonly then: Statement;
  readonly else: Statement | undefined;
}

/** `while`, `do` and `for`. The first clause of a `for` comes before it, in a block around both. */
export interface Loop extends StatementNode<'loop'> {
  readonly condition: Expression | undefined;
  /** False for `do`. */
  readonly testsFirst: boolean;
  readonly step: Expression | undefined;
  /** The first tokens of the two, where a debugger stops. */
  readonly conditionStart: Position;
  readonly stepStart?: Position;
  readonly body: Statement;
}

export interface Switch extends StatementNode<'switch'> {
  /** Promoted. */
  readonly value: Expression;
  /** In ascending order. `low` and `high` differ only for `case 1 ... 5`. Their labels are in the body. */
  readonly cases: readonly { readonly low: bigint; readonly high: bigint; readonly label: Label }[];
  readonly default: Label | undefined;
  readonly body: Statement;
}

/** Marks a place; the labelled statement follows it. */
export interface LabelStatement extends StatementNode<'label'> {
  readonly label: Label;
}

export interface Goto extends StatementNode<'goto'> {
  readonly label: Label;
}

export interface ComputedGoto extends StatementNode<'computed-goto'> {
  readonly address: Expression;
}

export type Break = StatementNode<'break'>;
export type Continue = StatementNode<'continue'>;

/** `value` has the function's result type. It may be missing in any function, and is never of type `void`. */
export interface Return extends StatementNode<'return'> {
  readonly value: Expression | undefined;
}

/** Text for the assembler, which may read and write any memory. With no text it is only a barrier. */
export interface Assembly extends StatementNode<'assembly'> {
  readonly text: string;
  /** `__asm` and `asm`: the compiler keeps its own registers safe. False for `__ASM`. */
  readonly savesRegisters: boolean;
}

export interface FunctionDefinition {
  readonly symbol: FunctionSymbol;
  /** As they are passed: those of an old-style definition are promoted, and the body converts them. */
  readonly parameters: readonly Variable[];
  /** Every other automatic variable, temporaries included. */
  readonly locals: readonly Variable[];
  /** That of `main` ends in `return 0`. */
  readonly body: Block;
  /** Those whose address is taken. */
  readonly addressedLabels: readonly Label[];
  readonly callsReturnsTwice: boolean;
  /** It has `alloca` or a variable-length array. */
  readonly hasDynamicStack: boolean;
}

export interface TranslationUnit {
  readonly path: string;
  /** In source order. Unused ones with internal linkage are still here. */
  readonly functions: readonly FunctionDefinition[];
  /** All that this unit defines with static storage: globals, static locals, string and compound literals. */
  readonly variables: readonly Variable[];
  /** Symbols with `aliasOf`. They are in neither list above. */
  readonly aliases: readonly (Variable | FunctionSymbol)[];
  /** Assembly at file scope. */
  readonly assembly: readonly Assembly[];
  /** For the debugger: the typedefs, tags and enumerations of file scope, and the `__io` variables. */
  readonly namedTypes: readonly Type[];
  readonly ioVariables: readonly Variable[];
}
