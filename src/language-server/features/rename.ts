import { LSPErrorCodes, ResponseError, type TextDocumentPositionParams, type TextEdit } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { addTo, getOrAdd } from '../../../base/collections';
import type { SourceRange } from '../../../base/diagnostics';
import type { FileSystem } from '../../../base/files';
import { pathKey } from '../../../base/find-file';
import { ENCODING_NAMES, isMisread, readText, survivesEditing } from '../../../base/text';
import { registerNamed } from '../../../chip/isa/registers';
import type { UnsafeFiles } from '../../../protocol/language-server';
import type { Definition } from '../../../toolchain/assembler/analysis/analysis';
import { build } from '../../../toolchain/build/build';
import type { WorkListener } from '../../../toolchain/errors/limits';
import type { Segment } from '../../../toolchain/object/program';
import type { OpenTexts } from '../text/open-texts';
import { rangeOf } from '../text/ranges';
import type { Feature } from '../threads/feature';
import { CommentNames, type UnknownName } from '../workspace/comment-names';
import { legacyText } from '../workspace/encodings';
import { distinctPlaces, occurrenceAt, ownName, textAt, twinsOf } from '../workspace/names';
import type { AnalysedProgram } from '../workspace/program';
import type { Workspace } from '../workspace/workspace';

const NAME = /^(?:\$\$)?[A-Za-z_.?][\w.?]*$/;

const refusal = (message: string, data?: UnsafeFiles) => new ResponseError(LSPErrorCodes.RequestFailed, message, data);

/** The part of `owner.local` or `local` that is a definition's own name. */
function ownPart(range: SourceRange, definition: Definition, program: AnalysedProgram): SourceRange | undefined {
  const name = ownName(definition).toLowerCase();
  const written = textAt(range, program).toLowerCase();
  return written.endsWith(name) ? { ...range, column: range.endColumn - name.length } : undefined;
}

function targetAt({ textDocument, position }: TextDocumentPositionParams, workspace: Workspace) {
  const view = workspace.view(textDocument.uri);
  const occurrence = view && occurrenceAt(view, position);
  if (!occurrence) throw refusal('There is no symbol here to rename.');
  const { definition } = occurrence;
  if (!definition.range || !view.program.file(definition.range.file)) {
    throw refusal(`${definition.name} is not defined in the sources.`);
  }
  const range = ownPart(occurrence, definition, view.program);
  if (!range || !NAME.test(ownName(definition))) throw refusal('This name is not written out here.');
  return { view, definition, range };
}

function placesToEdit(program: AnalysedProgram, definition: Definition): SourceRange[] {
  const own = definition.occurrences.flatMap((occurrence) => {
    const part = ownPart(occurrence, definition, program);
    return part && !occurrence.composed ? [part] : [];
  });
  const prefix = `${definition.name.toLowerCase()}.`;
  const asOwner = program.definitions
    .filter(({ container }) => container === definition)
    .flatMap(({ occurrences }) => occurrences)
    .filter((occurrence) => textAt(occurrence, program).toLowerCase().startsWith(prefix))
    .map((occurrence) => ({ ...occurrence, endColumn: occurrence.column + definition.name.length }));
  return [...own, ...asOwner];
}

function withEdits(files: FileSystem, edits: ReadonlyMap<string, TextEdit[]>): FileSystem {
  const texts = new Map<string, string>();
  for (const [path, ofFile] of edits) {
    const document = TextDocument.create(path, '', 0, readText(path, files)?.text ?? '');
    texts.set(pathKey(path, files.path), TextDocument.applyEdits(document, ofFile));
  }
  return { ...files, openText: (path) => texts.get(pathKey(path, files.path)) ?? files.openText?.(path) };
}

const sameBytes = (a: readonly Segment[], b: readonly Segment[]) =>
  a.length === b.length &&
  a.every(({ address, bytes }, i) => address === b[i].address && Buffer.compare(bytes, b[i].bytes) === 0);

/** Clashes, shadowing and names that macros put together are too many to list: the assembler is the judge. */
function checkUnchanged(program: AnalysedProgram, edited: FileSystem, onWork: WorkListener, where: string): void {
  const after = build(program.plan.options, edited, onWork);
  const faulty = new Set(
    program.diagnostics.filter(({ severity }) => severity === 'error').map(({ file, line }) => `${line}:${file}`),
  );
  const broken = after.diagnostics.find(
    ({ severity, file, line }) => severity === 'error' && !faulty.has(`${line}:${file}`),
  );
  if (broken) {
    throw refusal(
      `The new name would break ${edited.path.basename(broken.file)} line ${broken.line}${where}: ${broken.message}`,
    );
  }
  if (faulty.size === 0 && !sameBytes(program.segments, after.program.segments)) {
    throw refusal(`The new name would change the program's bytes${where}.`);
  }
  const placeOf = ({ at }: UnknownName) => `${at.line}:${at.file}`;
  const known = new Set(program.unknownInComments.map(placeOf));
  const lost = new CommentNames(after.program).unknown.find((each) => !known.has(placeOf(each)));
  if (lost)
    throw refusal(
      `The new name would break the comment in ${edited.path.basename(lost.at.file)} line ${lost.at.line}${where}.`,
    );
}

/** An editor opens and saves a closed file by itself, in an encoding that may not be the file's. */
function checkEncodings(paths: Iterable<string>, texts: OpenTexts): void {
  const unsafe = [...paths].flatMap((path) => {
    const saved = legacyText(path, texts);
    if (!saved) return [];
    const [name, open] = [texts.files.path.basename(path), texts.files.openText?.(path)];
    if (!survivesEditing(saved)) throw refusal(`Saving ${name} in an editor would change some of its Shift JIS codes.`);
    return open === undefined || isMisread(open, saved)
      ? { name, uri: texts.uriOf(path), encoding: saved.encoding }
      : [];
  });
  if (unsafe.length === 0) return;
  const list = unsafe.map(({ name, encoding }) => `${name} as ${ENCODING_NAMES[encoding]}`).join(', ');
  const reopen = unsafe.map(({ uri, encoding }) => ({ uri, encoding }));
  throw refusal(`Open ${list} first: saving in another encoding would destroy characters.`, { reopen });
}

function readersOf(path: string, from: AnalysedProgram, workspace: Workspace): readonly AnalysedProgram[] {
  const { programs, unsearched } = workspace.programsReading(path, from);
  if (unsearched) throw refusal(`Not every use can be found: ${unsearched} has too many files to search.`);
  const tooLong = programs.find((program) => program.files.length === 0 && program.segments.length > 0);
  if (tooLong) throw refusal(`Not every use can be found: ${tooLong.plan.root} is too long to analyse.`);
  return programs;
}

export const rename: Feature = ({ connection, texts, workspace, client }) => {
  connection.onPrepareRename((parameters) => rangeOf(targetAt(parameters, workspace).range));

  connection.onRenameRequest((parameters) => {
    const { view, definition } = targetAt(parameters, workspace);
    const sign = /^(?:\.|\$\$)/.exec(ownName(definition))?.[0] ?? '';
    const newText = parameters.newName.startsWith(sign) ? parameters.newName : sign + parameters.newName;
    if (!NAME.test(newText))
      throw refusal(`"${newText}" is not a name: use letters, digits and _, and no digit first.`);
    if (registerNamed(newText) || /^(?:pc|sr|f)$/i.test(newText)) throw refusal(`${newText} is a register.`);

    const twins = twinsOf(definition, view, workspace);
    const edits = new Map<string, TextEdit[]>();
    const paths = new Map<string, string>();
    // A program that reads an edited file may have the name from elsewhere.
    const affected = new Set(twins.map(([program]) => program));
    const places = twins.flatMap(([program, twin]) =>
      placesToEdit(program, twin).map((place) => ({ ...place, program })),
    );
    for (const place of distinctPlaces(places, texts)) {
      const path = getOrAdd(paths, texts.keyOf(place.file), () => place.file);
      if (!edits.has(path)) for (const program of readersOf(path, place.program, workspace)) affected.add(program);
      addTo(edits, path, { range: rangeOf(place), newText });
    }
    checkEncodings(edits.keys(), texts);
    const edited = withEdits(texts.files, edits);
    const rules = edited.path;
    for (const program of affected) {
      const other = rules.relative(rules.dirname(view.program.plan.root), program.plan.root);
      checkUnchanged(program, edited, workspace.onWork, program === view.program ? '' : ` (as part of ${other})`);
    }
    return { changes: Object.fromEntries([...edits].map(([path, ofFile]) => [texts.uriOf(path), ofFile])) };
  });
  return { renameProvider: client.textDocument?.rename?.prepareSupport ? { prepareProvider: true } : true };
};
