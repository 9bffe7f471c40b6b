import * as vscode from 'vscode';
import { sfrNamed } from '../../../chip/sfr/table';
import { cExpressionAt, cExpressionsIn } from './c-expressions';

const LINES_ABOVE = 30;

export const cHover: vscode.EvaluatableExpressionProvider = {
  provideEvaluatableExpression(document, { line, character }) {
    const span = cExpressionAt(document.lineAt(line).text, character);
    return span && new vscode.EvaluatableExpression(new vscode.Range(line, span.start, line, span.end));
  },
};

/** A name in capitals is a constant, which would only be noise, unless it is an SFR. */
const isConstant = (expression: string) => /^[A-Z][A-Z\d_]+$/.test(expression) && !sfrNamed(expression);

/** From the line where the program stands up to its function's start: each expression once, on the nearest line. */
export const cInlineValues: vscode.InlineValuesProvider = {
  provideInlineValues(document, _viewport, { stoppedLocation }) {
    const values = new Map<string, vscode.InlineValue>();
    const last = Math.min(stoppedLocation.start.line, document.lineCount - 1);
    for (let line = last; line >= Math.max(last - LINES_ABOVE, 0); line--) {
      const { text } = document.lineAt(line);
      if (line < last && text.startsWith('}')) break;
      for (const { start, end } of cExpressionsIn(text)) {
        const expression = text.slice(start, end);
        if (values.has(expression) || isConstant(expression)) continue;
        values.set(
          expression,
          new vscode.InlineValueEvaluatableExpression(new vscode.Range(line, start, line, end), expression),
        );
      }
      if (/^\w.*\(/.test(text)) break;
    }
    return [...values.values()];
  },
};
