import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { beforeAll, describe, expect, it } from 'vitest';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';
import { GRAMMAR } from '../../scripts/support/grammar';

let grammar;

beforeAll(async () => {
  await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve('vscode-oniguruma/release/onig.wasm')));
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => JSON.parse(JSON.stringify(GRAMMAR)),
  });
  grammar = await registry.loadGrammar('source.tlcs900');
});

/** Each piece of the line that has a scope, as `text=last part of the scope`. */
function tokensOf(line: string): string {
  const pieces = [];
  for (const { startIndex, endIndex, scopes } of grammar.tokenizeLine(line, textmate.INITIAL).tokens) {
    if (scopes.length === 1) continue;
    const kind = scopes.at(-1).split('.').at(-2);
    const text = line.slice(startIndex, endIndex);
    if (pieces.at(-1)?.kind === kind && pieces.at(-1).end === startIndex)
      Object.assign(pieces.at(-1), { text: pieces.at(-1).text + text, end: endIndex });
    else pieces.push({ kind, text, end: endIndex });
  }
  return pieces.map(({ kind, text }) => `${text.trim()}=${kind}`).join(' ');
}

describe('the grammar', () => {
  it.each([
    ['start: LD (ta01mod),81h ; go', 'start=label LD=instruction ta01mod=sfr 81h=numeric ; go=semicolon'],
    ['nop', 'nop=label'],
    ['  nop', 'nop=instruction'],
    ['  .next: djnz b,.next', '.next=label djnz=instruction b=register .next=name'],
    ['  jr c,done', 'jr=instruction c=condition done=name'],
    ['  ld c,0x1F', 'ld=instruction c=register 0x1F=numeric'],
    ['  ret pl', 'ret=instruction pl=condition'],
    ["  ex f,f' ; swap", "ex=instruction f=register f'=register ; swap=semicolon"],
    ['  ldw (xix+2),ab12h', 'ldw=instruction xix=register +=operator 2=numeric ab12h=name'],
    ['  db "a;\\n",\'b\'', 'db=directive "a;=double \\n=escape "=double \'b\'=single'],
    ['TOP equ 1010b', 'TOP=constant equ=directive 1010b=numeric'],
    ['  n := $', 'n=constant :==directive $=location'],
    ['put macro port', 'put=macro macro=directive port=name'],
    ['  put P1', 'put=macro P1=sfr'],
    ['- jr -', '-=label jr=instruction -=operator'],
    ['$include "gfx\\tiles.inc"', '$include=directive "gfx\\tiles.inc"=path'],
    ['$MAXIMUM', '$MAXIMUM=directive'],
    ['extern large f1', 'extern=directive large=name f1=name'],
    ['/* note */', '/* note */=block'],
    [
      '  ldc dmas7,xwa3 ; @assert 1',
      'ldc=instruction dmas7=register xwa3=register ;=semicolon @assert=annotation 1=semicolon',
    ],
  ])('reads %s', (line, expected) => {
    expect(tokensOf(line)).toBe(expected);
  });
});
