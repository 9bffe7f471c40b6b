import { DiagnosticSeverity, type Diagnostic as Published } from 'vscode-languageserver';
import type { Diagnostic } from '../../../base/diagnostics';
import { shortened } from '../../../base/markdown';
import { undefinedFunctions } from '../c/undefined-functions';
import type { OpenTexts } from '../text/open-texts';
import { rangeOf } from '../text/ranges';
import type { Feature } from '../threads/feature';
import { commentProblems } from '../workspace/comment-problems';
import { dataBookWarnings } from '../workspace/data-book-warnings';
import { encodingWarnings } from '../workspace/encodings';
import type { AnalysedProgram } from '../workspace/program';

const MAX_PER_FILE = 500;
const MAX_MESSAGE_LENGTH = 1000;

function publishedForm(diagnostic: Diagnostic, texts: OpenTexts): Published {
  const { severity, message, code, related } = diagnostic;
  return {
    range: rangeOf(diagnostic),
    severity: severity === 'error' ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    message: shortened(message, MAX_MESSAGE_LENGTH),
    code,
    source: 'tlcs900',
    relatedInformation: related?.map((each) => ({ location: texts.locationOf(each), message: each.message })),
  };
}

export const diagnostics: Feature = (context) => {
  const { connection, texts, workspace, c, builds, forms } = context;
  const found = new WeakMap<AnalysedProgram, Diagnostic[]>();
  let shown = new Set<string>();

  const diagnosticsOf = (program: AnalysedProgram) => {
    if (!found.has(program))
      found.set(program, [...program.diagnostics, ...dataBookWarnings(program), ...commentProblems(program)]);
    return found.get(program)!;
  };
  const isWanted = ({ severity, code = '' }: Diagnostic) =>
    severity === 'error' || !context.settings.warnings.ignore.includes(code);

  builds.onDue(() => {
    const byUri = new Map([...texts.uris, ...texts.cUris].map((uri) => [uri, new Map<string, Published>()]));
    const misread = texts.uris.flatMap((uri) => encodingWarnings(uri, texts));
    // A program that has C in it was built from that as it was saved.
    const ofAssembly = workspace
      .openPrograms()
      .flatMap(diagnosticsOf)
      .filter(({ file }) => !texts.cUris.includes(texts.uriOf(file)));
    const ofC = c.openFiles().flatMap((each) => [...each.diagnostics, ...undefinedFunctions(each, c)]);
    const all = [...misread, ...ofAssembly, ...ofC].filter(isWanted);
    // Errors first, so that the limit leaves out warnings.
    for (const diagnostic of all.toSorted((a, b) => a.severity.localeCompare(b.severity))) {
      const uri = texts.uriOf(diagnostic.file);
      const ofFile = byUri.get(uri) ?? new Map<string, Published>();
      byUri.set(uri, ofFile);
      // Two programs that share a file find its faults twice.
      const key = `${diagnostic.line}:${diagnostic.column}:${diagnostic.message}`;
      if (ofFile.size < MAX_PER_FILE) ofFile.set(key, publishedForm(diagnostic, texts));
    }
    // Clearing comes first, in case one file has changed the spelling of its URI.
    for (const uri of shown) if (!byUri.has(uri)) void connection.sendDiagnostics({ uri, diagnostics: [] });
    for (const [uri, ofFile] of byUri) {
      const version = texts.document(uri)?.version;
      void connection.sendDiagnostics(forms.diagnostics({ uri, version, diagnostics: [...ofFile.values()] }));
    }
    shown = new Set(byUri.keys());
  });
  return {};
};
