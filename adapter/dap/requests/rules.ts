import { formatDiagnostic, type Diagnostic } from '../../../base/diagnostics';
import { ALL_RULES, C_RULES } from '../../simulation/rules';
import {
  C_RULE_EXCEPTION,
  RULE_EXCEPTION,
  RuleChecker,
  violationDiagnostic,
  violationText,
} from '../../simulation/rules/checker';
import type { Adapter } from '../core/adapter';
import { NameList } from '../core/exception-filters';

const RULE_IDS = new NameList(
  'rule',
  ALL_RULES.map(({ id }) => id),
  (text) => text.toLowerCase(),
);

/** Broken data book rules go to Problems and the Debug Console, and can stop the program. */
export function serveRules(adapter: Adapter): void {
  adapter.filters.add({
    filter: RULE_EXCEPTION,
    label: 'Data book rule broken',
    description: 'Stop after the instruction that breaks a rule of the data book.',
    supportsCondition: true,
    conditionDescription: 'The rules to stop for, such as no-rmw, unwritten-read. Leave it empty for all.',
    check: RULE_IDS.check,
  });
  adapter.filters.add({
    filter: C_RULE_EXCEPTION,
    label: 'Memory error in C',
    description: 'Stop at a null write, a bad free, a heap overrun, a use after free, or a stack that meets the heap.',
    default: true,
  });
  const isChosen = (rule: string) =>
    RULE_IDS.selects(adapter.filters.conditionOf(RULE_EXCEPTION), rule) ||
    (adapter.filters.isOn(C_RULE_EXCEPTION) && C_RULES.some(({ id }) => id === rule));

  const diagnostics: Diagnostic[] = [];
  adapter.launched.on(({ session, args }) => {
    if (diagnostics.splice(0).length > 0) adapter.diagnose('rules', []);
    const checker = new RuleChecker(session);
    checker.stopsFor = (rule) => !args.noDebug && isChosen(rule);
    let shown = 0;
    checker.found.on((violation) => {
      const diagnostic = violationDiagnostic(violation);
      const message = violationText(violation);
      adapter.print(`${diagnostic ? formatDiagnostic({ ...diagnostic, message }) : `warning: ${message}`}\n`, 'stderr');
      if (diagnostic) diagnostics.push(diagnostic);
    });
    session.sliced.on(() => {
      if (shown < diagnostics.length) adapter.diagnose('rules', [...diagnostics]);
      shown = diagnostics.length;
    });
  });
}
