// The rows of the Variables and Watch views for C.
import { sizeOf } from '../../../toolchain/c/common/layout';
import { typeName } from '../../../toolchain/c/common/type-names';
import { arrayOf, isComplete, isScalar, qualified } from '../../../toolchain/c/common/type-rules';
import type { ArrayType, RecordType, Type } from '../../../toolchain/c/common/types';
import { convertAsAssigned, valueOf } from '../../../toolchain/c/frontend/conversions';
import type { CContext } from '../../debug/c/context';
import { Evaluator, type Assign } from '../../debug/c/evaluate';
import { elementOf, formatObject, memberOf } from '../../debug/c/format';
import {
  addressOf,
  atPointer,
  bytesToStore,
  readScalar,
  unavailable,
  Unavailable,
  type CObject,
} from '../../debug/c/storage';
import type { Activation } from '../../debug/c/unwind';
import { splitRadix, type Radix } from '../../debug/expressions/format';
import { ExpressionError } from '../../debug/expressions/parse';
import { storedPlus } from '../../debug/expressions/values';
import { expressionItem, type Item, type ViewScope } from './items';

/** One frame of C, or none. */
export interface CView {
  readonly context: CContext;
  readonly activation: Activation | undefined;
  readonly scope: ViewScope;
  readonly assign: Assign;
  /** From a suffix such as `,x`. It holds for all that the row expands to. */
  readonly radix?: Radix;
}

const MAX_COUNT = 2 ** 24;
const IS_POSTFIX = /^(?:'[^']+'::)?(?:\w+::)?[\w$]+(?:(?:\.|->)\w+|\[\w+\])*$/;

const operand = (expression: string) => (IS_POSTFIX.test(expression) ? expression : `(${expression})`);

function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof ExpressionError) return undefined;
    throw error;
  }
}

/** The edit box starts with all that was shown, such as `65 'A'` or `0x002010 <list> {…}`. The part that was changed counts. */
function editedPart(text: string, shown: string): string {
  const split = (whole: string) => /^(-?\w+(?: \| \w+)*) (?:\((\w+)\)|(['"].*['"]…?)|[<{].*)$/s.exec(whole.trim());
  const [edited, before] = [split(text), split(shown)];
  if (!edited || !before) return text;
  const remark = edited[2] ?? edited[3];
  return edited[1] === before[1] && remark !== undefined && text.trim() !== shown ? remark : edited[1];
}

function checkFits({ type, bitField }: CObject, value: CObject): void {
  if (type.kind !== 'integer' || value.type.kind !== 'integer' || type.name === '_Bool') return;
  const number = readScalar(value) as bigint;
  const bits = BigInt(bitField?.width ?? 8 * type.size);
  if (number >= 1n << bits || number < -(1n << (bits - 1n)))
    throw new ExpressionError(
      `${number} does not fit in ${bitField ? `${bits} bit${bits > 1 ? 's' : ''}` : `'${typeName(type)}'`}`,
    );
}

function setText(view: CView, object: CObject, literal: Uint8Array): void {
  const { type } = object;
  const isPointer = type.kind === 'pointer';
  const place = isPointer ? pointeeOf(view, object) : object;
  if (!place) throw new ExpressionError('the pointer leads nowhere');
  let room = sizeOf(type);
  if (isPointer) for (room = 1; room < literal.length && place.storage.read(room - 1, 1)[0] !== 0;) room++;
  if (literal.length > room) throw new ExpressionError(`there is room for only ${room - 1} characters`);
  view.assign(place, literal);
}

function setValue(view: CView, object: CObject, text: string): void {
  const { context } = view;
  const { type } = object;
  const evaluator = new Evaluator(context, () => view.activation);
  const words = new Map(
    Object.entries({ true: '1', false: '0', NULL: '0', nan: '__builtin_nan("")', inf: '__builtin_inf()' }),
  );
  const plain = text.trim().replace(/^0b[01_]+$/, (digits) => digits.replaceAll('_', ''));
  const source = words.has(plain) && !context.lookUp(plain) ? words.get(plain)! : plain;
  const written = context.parse(source);
  const inner = type.kind === 'array' ? type.element : type.kind === 'pointer' ? type.target : undefined;
  if (written.kind === 'variable' && written.variable.data && inner && sizeOf(inner) === 1)
    return setText(view, object, written.variable.data.bytes);
  if (type.kind === 'array') throw new ExpressionError('an array cannot be set as a whole');
  if (written.type.kind === 'integer') checkFits(object, evaluator.object(written));
  const converted = context.parse(source, (parser, expression) =>
    convertAsAssigned(parser, expression, type, 'assigning to'),
  );
  view.assign(object, bytesToStore(object, evaluator.object(converted)));
}

function pointeeOf(view: CView, object: CObject): CObject | undefined {
  const pointer = object.type.kind === 'pointer' && orNothing(() => readScalar(object) as bigint);
  if (!pointer || object.type.kind !== 'pointer') return undefined;
  return { type: object.type.target, storage: atPointer(view.context.session.target, pointer), offset: 0 };
}

/** The members of an anonymous struct or union are listed as the outer one's own. */
function memberItems(
  view: CView,
  object: CObject,
  { record, ...qualifiers }: RecordType,
  prefix: string | undefined,
): Item[] {
  return record.members.flatMap((member) => {
    const part = { ...memberOf(object, member), type: qualified(member.type, qualifiers) };
    if (member.name === undefined) return part.type.kind === 'record' ? memberItems(view, part, part.type, prefix) : [];
    return [objectItem(view, member.name, part, prefix && prefix + member.name)];
  });
}

function elementsOf(view: CView, object: CObject, type: ArrayType, expression: string | undefined): Item['elements'] {
  const at = (index: number) =>
    objectItem(view, `[${index}]`, elementOf(object, type, index), expression && `${operand(expression)}[${index}]`);
  return type.length ? { count: type.length, at } : undefined;
}

function contentsOf(view: CView, object: CObject, expression: string | undefined): Pick<Item, 'children' | 'elements'> {
  const { type } = object;
  const hasMembers = (each: Type): each is RecordType => each.kind === 'record' && each.record.members.length > 0;
  if (!orNothing(() => object.storage.read(object.offset, 0))) return {};
  if (type.kind === 'array') return { elements: elementsOf(view, object, type, expression) };
  if (hasMembers(type))
    return { children: () => memberItems(view, object, type, expression && `${operand(expression)}.`) };
  if (type.kind !== 'pointer' || !isComplete(type.target) || !pointeeOf(view, object)) return {};
  const children = () => {
    const pointee = pointeeOf(view, object);
    if (pointee && hasMembers(pointee.type))
      return memberItems(view, pointee, pointee.type, expression && `${operand(expression)}->`);
    const name = `*${operand(expression ?? 'pointer')}`;
    return pointee ? [objectItem(view, name, pointee, expression && name)] : [];
  };
  return { children };
}

/** `expression` is missing where no expression means it, as for a local that another hides. */
export function objectItem(view: CView, name: string, object: CObject, expression: string | undefined): Item {
  const { type, storage, offset, bitField } = object;
  const text = (radix: Radix) => formatObject(view.context.session, object, view.radix ?? radix);
  const isSettable =
    storage.write !== undefined &&
    (isScalar(type) || type.kind === 'record' || (type.kind === 'array' && sizeOf(type.element) === 1));
  const viewed = pointeeOf(view, object) ?? object;
  const address = addressOf(viewed);
  return {
    name,
    expression,
    text,
    object,
    type: typeName(type) + (bitField ? ` : ${bitField.width}` : ''),
    address: address === undefined ? undefined : () => address,
    stored: viewed === object ? storedPlus(storage.stored, () => offset) : undefined,
    set: isSettable ? (edited, radix) => setValue(view, object, editedPart(edited, text(radix))) : undefined,
    ...contentsOf(view, object, expression),
  };
}

/** `p,10`: so many elements from where a pointer leads. */
function countedObject(view: CView, text: string, count: number): CObject | undefined {
  const { context } = view;
  const pointer = context.parse(text, valueOf);
  if (pointer.type.kind !== 'pointer') return undefined;
  const element = pointer.type.target.kind === 'void' ? context.target.unsignedChar : pointer.type.target;
  if (!isComplete(element)) throw new ExpressionError(`the size of '${typeName(element)}' is not known`);
  if (count < 1 || count > MAX_COUNT) throw new ExpressionError(`the number of elements is from 1 to ${MAX_COUNT}`);
  const type = arrayOf(element, count);
  return new Evaluator(context, () => view.activation).object({
    kind: 'dereference',
    type,
    position: pointer.position,
    pointer,
  });
}

/** Takes the suffixes `,10` and `,x` as well. Throws `ExpressionError`. */
export function cExpressionItem(outer: CView, written: string, mayAssign: boolean): Item {
  const { text, radix } = splitRadix(written.trim());
  const view = { ...outer, radix };
  const { context } = view;
  const [, pointer, count] = /^(.+),\s*(\d+)$/s.exec(text) ?? [];
  const counted = pointer === undefined ? undefined : countedObject(view, pointer, Number(count));
  if (counted) return objectItem(view, written, counted, pointer.trim());
  const expression = context.parse(text);
  const sfr = context.sfrOf(expression);
  if (sfr) {
    const item = expressionItem(
      expression.kind === 'member' ? `${sfr.name}.${expression.member.name}` : sfr.name,
      view.scope,
    );
    return { ...item, expression: text, text: (usual) => item.text(radix ?? usual) };
  }
  let object: CObject;
  try {
    object = new Evaluator(context, () => view.activation, mayAssign ? view.assign : undefined).object(expression);
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    object = { type: expression.type, storage: unavailable(error.why), offset: 0 };
  }
  return objectItem(view, written, object, text);
}
