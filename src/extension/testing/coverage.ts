import * as vscode from 'vscode';
import type { FileCoverage, LineCoverage } from '../../../adapter/simulation/coverage/coverage';

const detailsByFile = new WeakMap<vscode.FileCoverage, vscode.FileCoverageDetail[]>();

function statementOf({ line, count, branch }: LineCoverage): vscode.StatementCoverage {
  const position = new vscode.Position(line - 1, 0);
  const branches = branch && [
    new vscode.BranchCoverage(branch.taken, undefined, 'taken'),
    new vscode.BranchCoverage(branch.notTaken, undefined, 'not taken'),
  ];
  return new vscode.StatementCoverage(count, position, branches);
}

export function toFileCoverage({ file, lines, routines }: FileCoverage): vscode.FileCoverage {
  const details = [
    ...lines.map(statementOf),
    ...routines.map(
      ({ name, line, count }) => new vscode.DeclarationCoverage(name, count, new vscode.Position(line - 1, 0)),
    ),
  ];
  const coverage = vscode.FileCoverage.fromDetails(vscode.Uri.file(file), details);
  detailsByFile.set(coverage, details);
  return coverage;
}

export function detailsOf(coverage: vscode.FileCoverage): vscode.FileCoverageDetail[] {
  return detailsByFile.get(coverage) ?? [];
}
