/** The identifier or number that a column touches. It is empty if there is none. */
export function cWordAt(line: string, column: number): { text: string; start: number; end: number } {
  const start = column - /\w*$/.exec(line.slice(Math.max(0, column - 256), column))![0].length;
  const text = /^\w*/.exec(line.slice(start))![0];
  return { text, start, end: start + text.length };
}
