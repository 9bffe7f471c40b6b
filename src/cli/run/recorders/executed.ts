import type { Recorder } from './recorder';

export const executed: Recorder = {
  name: 'executed',
  description: 'add to a symbol file where the run entered code, for disasm and the listing',
  addsToFile: true,
  async start(session, file) {
    const { encodeText, readText } = await import('../../../../base/text');
    const { nodeFiles } = await import('../../../../host/files/node-files');
    const { withHints } = await import('../../../../toolchain/images/listings/symbol-file');
    const { ExecutedCode } = await import('../../../../adapter/simulation/dump/executed');
    const withMore = (hints: Parameters<typeof withHints>[1]) => {
      const { text = '', encoding = 'utf-8' } = readText(file.file, nodeFiles) ?? {};
      return encodeText(withHints(text, hints, file.file), encoding);
    };
    // A file of another kind is refused before the run.
    withMore([]);
    const code = new ExecutedCode(session);
    return () => file.write(withMore(code.stop()));
  },
};
