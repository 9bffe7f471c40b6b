import type { ParameterInformation, SignatureHelp, SignatureInformation } from 'vscode-languageserver';
import { INSTRUCTION_DOCS } from '../../../chip/isa/docs';
import { directiveNamed, cursorAfter, textBefore } from '../cursor';
import type { QuickFeature } from '../feature';
import { continues, mnemonicOf, operandListsOf, spellingOf } from '../operand-forms';
import { macroNamed, type Vocabulary } from '../vocabulary';

function signatureOf(name: string, operands: readonly string[], documentation?: string): SignatureInformation {
  const separator = ', ';
  let next = name.length + 1;
  const parameters = operands.map(({ length }): ParameterInformation => {
    const start = next;
    next += length + separator.length;
    return { label: [start, start + length] };
  });
  return { label: `${name} ${operands.join(separator)}`, parameters, documentation };
}

function helpFor(name: string, written: readonly string[], vocabulary: Vocabulary): SignatureHelp | null {
  const { dialect } = vocabulary;
  const activeParameter = written.length;
  const macro = macroNamed(name, vocabulary);
  if (macro)
    return macro.parameters?.length
      ? { signatures: [signatureOf(macro.name, macro.parameters)], activeParameter }
      : null;

  const spelling = spellingOf(name, dialect);
  if (!spelling) {
    const directive = directiveNamed(name, dialect);
    return directive ? { signatures: [{ label: directive.syntax, documentation: directive.doc }] } : null;
  }
  const { summary, operation } = INSTRUCTION_DOCS[mnemonicOf(spelling)];
  const signatures = operandListsOf(spelling)
    .filter((list) => continues(list, written))
    .map((list) =>
      signatureOf(
        name,
        list.map(({ label }) => label),
        `${summary}: ${operation}`,
      ),
    );
  const distinct = [...new Map(signatures.map((signature) => [signature.label, signature])).values()];
  return distinct.length > 0 ? { signatures: distinct, activeParameter } : null;
}

export const signatureHelp: QuickFeature = ({ connection, texts, analyser }) => {
  connection.onSignatureHelp(async ({ textDocument: { uri }, position }) => {
    const before = textBefore(texts.document(uri), position);
    const vocabulary = await analyser.vocabulary(uri);
    const cursor = vocabulary && cursorAfter(before, vocabulary.dialect);
    return vocabulary && cursor?.in === 'operand' ? helpFor(cursor.mnemonic, cursor.written, vocabulary) : null;
  });
  return { signatureHelpProvider: { triggerCharacters: [' ', ','] } };
};
