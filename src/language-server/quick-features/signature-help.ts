import type { ParameterInformation, SignatureHelp, SignatureInformation } from 'vscode-languageserver';
import { INSTRUCTION_DOCS } from '../../../chip/isa/docs';
import { cursorAfter, directiveNamed, textBefore } from '../text/cursor';
import { continues, mnemonicOf, operandListsOf, spellingOf } from '../text/operand-forms';
import type { QuickFeature } from '../threads/feature';
import { macroNamed, type CompletionIndex } from '../workspace/completion-index';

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

function helpFor(name: string, written: readonly string[], completionIndex: CompletionIndex): SignatureHelp | null {
  const { dialect } = completionIndex;
  const activeParameter = written.length;
  const macro = macroNamed(name, completionIndex);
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

export const signatureHelp: QuickFeature = ({ connection, texts, analyser, forms }) => {
  connection.onSignatureHelp(async ({ textDocument: { uri }, position }) => {
    const before = textBefore(texts.document(uri), position);
    const completionIndex = await analyser.completionIndex(uri);
    const cursor = completionIndex && cursorAfter(before, completionIndex.dialect);
    return completionIndex && cursor?.in === 'operand'
      ? forms.signatureHelp(helpFor(cursor.mnemonic, cursor.written, completionIndex))
      : null;
  });
  return { signatureHelpProvider: { triggerCharacters: [' ', ','] } };
};
