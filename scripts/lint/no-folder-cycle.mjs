// An ESLint rule: imports between the folders inside any one folder must not form a cycle. Type imports count.
// The files that lie directly in a folder count as one more of its subfolders.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import ts from 'typescript';

const OWN_FILES = '.';

/** The folders of an imported source file, from the root down; undefined for packages and data. */
function foldersOfImport(root, importer, specifier) {
  if (!specifier.startsWith('.')) return undefined;
  const target = path.resolve(path.dirname(importer), specifier);
  const file = [`${target}.ts`, path.join(target, 'index.ts')].find((name) => existsSync(name));
  return file && foldersOf(root, file);
}

function foldersOf(root, file) {
  return [...path.relative(root, file).split(path.sep).slice(0, -1), OWN_FILES];
}

/** The two sibling folders at which the paths part; undefined within one folder. */
function edgeBetween(from, to) {
  const depth = from.findIndex((name, index) => name !== to[index]);
  return depth < 0 ? undefined : [from, to].map((folders) => folders.slice(0, depth + 1).join('/'));
}

/** For each folder, the siblings that it imports, each with one file that does so. */
function readGraph(root, topFolders) {
  const graph = new Map();
  for (const top of topFolders) {
    const names = readdirSync(path.join(root, top), { recursive: true }).filter((name) => name.endsWith('.ts'));
    for (const file of names.map((name) => path.join(root, top, name))) {
      for (const { fileName } of ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles) {
        const target = foldersOfImport(root, file, fileName);
        const [from, to] = (target && edgeBetween(foldersOf(root, file), target)) ?? [];
        if (from) graph.set(from, (graph.get(from) ?? new Map()).set(to, path.relative(root, file)));
      }
    }
  }
  return graph;
}

/** The files whose imports lead from one folder to another, or undefined if none do. */
function routeBetween(graph, from, to, seen = new Set()) {
  if (from === to) return [];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const [next, file] of graph.get(from) ?? []) {
    const rest = routeBetween(graph, next, to, seen);
    if (rest) return [file, ...rest];
  }
  return undefined;
}

export function noFolderCycle(root, topFolders) {
  let graph;
  const create = (context) => {
    const check = ({ source }) => {
      const target = typeof source?.value === 'string' && foldersOfImport(root, context.filename, source.value);
      const [from, to] = (target && edgeBetween(foldersOf(root, context.filename), target)) || [];
      const back = from && routeBetween((graph ??= readGraph(root, topFolders)), to, from);
      if (back) context.report({ node: source, message: `${to} leads back to ${from}, through ${back.join(', ')}.` });
    };
    return { 'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration, TSImportType': check };
  };
  return { meta: { type: 'problem' }, create };
}
