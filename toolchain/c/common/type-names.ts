import type { Qualifiers, Type } from './types';

/** Types that are built on each other can have a name of exponential length. */
const MAX_LENGTH = 500;

function qualifierWords({ isConst, isVolatile, isRestrict, space }: Qualifiers): string[] {
  return [isConst && 'const', isVolatile && 'volatile', isRestrict && 'restrict', space && `__${space}`].filter(
    (word) => typeof word === 'string',
  );
}

function spell(type: Type, inner: string, usesTypedefs: boolean, room = MAX_LENGTH): string {
  if (inner.length > room) return '...';
  const named = (name: string) =>
    [...qualifierWords(type), name].join(' ') + (inner === '' || inner.startsWith('[') ? inner : ` ${inner}`);
  if (usesTypedefs && type.typedefName) return named(type.typedefName);
  switch (type.kind) {
    case 'void':
      return named('void');
    case 'integer':
      return named(type.enumeration ? `enum ${type.enumeration.tag ?? '{...}'}` : type.name);
    case 'float':
      return named(type.name);
    case 'record':
      return named(`${type.record.keyword} ${type.record.tag ?? '{...}'}`);
    case 'pointer': {
      const { target } = type;
      const pointer = `*${[...qualifierWords(type), inner].filter(Boolean).join(' ')}`;
      const needsBrackets =
        (target.kind === 'array' || target.kind === 'function') && !(usesTypedefs && target.typedefName);
      return spell(target, needsBrackets ? `(${pointer})` : pointer, usesTypedefs, room);
    }
    case 'array':
      return spell(type.element, `${inner}[${type.lengthVariable ? '*' : (type.length ?? '')}]`, usesTypedefs, room);
    case 'function': {
      const share = (room - inner.length - 1) / Math.max(1, Math.min(type.parameters.length, 2));
      const parameters = type.parameters.map((parameter) => spell(parameter, '', usesTypedefs, share));
      if (type.isVariadic) parameters.push('...');
      const list = parameters.length === 0 && type.hasPrototype ? 'void' : parameters.join(', ');
      const convention = type.convention === 'adecl' ? '__adecl ' : '';
      return spell(type.result, `${convention}${inner}(${list})`, usesTypedefs, room);
    }
  }
}

/** As in a cast, or with `name` as in a declaration. */
export const typeName = (type: Type, name = '') => spell(type, name, true);

/** For a message: `'uint8_t' (aka 'unsigned char')`. */
export function quotedType(type: Type): string {
  const written = typeName(type);
  const plain = spell(type, '', false);
  return plain === written || plain.includes('{...}') ? `'${written}'` : `'${written}' (aka '${plain}')`;
}
