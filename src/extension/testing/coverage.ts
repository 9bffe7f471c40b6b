import * as vscode from 'vscode';
import { branchesOf, type FileCoverage, type LineCoverage } from '../../../adapter/simulation/coverage/results';

const detailsByFile = new WeakMap<vscode.FileCoverage, vscode.FileCoverageDetail[]>();

function statementOf(coverage: LineCoverage): vscode.StatementCoverage {
  const branches = branchesOf(coverage).flatMap(({ taken, notTaken }, index, all) => {
    const which = all.length > 1 ? `jump ${index + 1} ` : '';
    return [
      new vscode.BranchCoverage(taken, undefined, `${which}taken`),
      new vscode.BranchCoverage(notTaken, undefined, `${which}not taken`),
    ];
  });
  return new vscode.StatementCoverage(coverage.count, new vscode.Position(coverage.line - 1, 0), branches);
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
