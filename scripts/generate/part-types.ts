import { copyFileSync } from 'node:fs';

// The examples are copied out of the package, so they need types of their own.
copyFileSync('types/tlcs900-part.d.ts', 'examples/common/tlcs900-part.generated.d.ts');
