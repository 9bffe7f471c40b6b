import path from 'node:path';
import { expect, it } from 'vitest';
import { loadFirmware } from '../../../../adapter/simulation/launch/launch';
import { nodeFiles } from '../../../../host/files/node-files';
import { temporaryFolder } from '../../../support/cli';
import { findingsOf } from '../../../support/rules';

const HEAD = `#include <stdlib.h>
#include <string.h>
#include <tmp92cz26a.h>
struct node { long value; char flag; };
void *volatile kept;
int deep(int n) { volatile char pad[40]; pad[0] = n; return n ? deep(n - 1) + pad[0] : 0; }
void put(volatile unsigned char *port) { *port = 1; }
`;

/** What the rules find in a `main` of these lines, with the text of the line that each blames. */
async function findings(lines: string, optimize: 0 | 2) {
  const source = `${HEAD}int main(void) {\n${lines.replaceAll('|', '\n')}\nreturn 0; }\n`;
  const file = path.join(temporaryFolder({ 'main.c': source }), 'main.c');
  const found = await findingsOf(loadFirmware(file, { overrides: { c: { optimize } } }, nodeFiles), 500);
  return found.map(({ rule, message, lines: [at] }) => ({ rule, message, line: source.split('\n')[at.line - 1] }));
}

it.each([
  ['null-write', 'struct node *p = kept;|p->value = 1;', 'p->value = 1;', /to 000000H/],
  ['null-write', 'struct node *p = kept;|p->flag = 1;', 'p->flag = 1;', /which is P1/],
  ['null-write', 'strcpy(kept, "a long text");', 'strcpy(kept, "a long text");', /null pointer/],
  ['bad-free', 'char *p = malloc(9); kept = malloc(9); free(p);|free(p);', 'free(p);', /freed already/],
  ['bad-free', 'char *p = malloc(9); free(p);|free(p);', 'free(p);', /freed already/],
  ['bad-free', 'char *p = calloc(40, 1);|free(p + 16);', 'free(p + 16);', /inside the block of 40 bytes/],
  [
    'bad-free',
    'kept = realloc((void *)&kept, 4);',
    'kept = realloc((void *)&kept, 4);',
    /kept .* did not come from malloc/,
  ],
  ['heap-overrun', 'char *p = malloc(10);|p[10] = 0;', 'p[10] = 0;', /offset 10 of the block of 10 bytes/],
  ['heap-overrun', 'long *p = malloc(16); kept = malloc(1);|p[4] = 0;', 'p[4] = 0;', /offset 16 /],
  ['heap-overrun', 'char *p = malloc(5);|strcpy(p, "hello");', 'strcpy(p, "hello");', /block of 5 bytes/],
  ['heap-overrun', 'char *p = malloc(10);|p[300] = 0;', 'p[300] = 0;', /offset 300 of the block of 10 bytes/],
  ['heap-overrun', 'char *p = malloc(10);|p[-1] = 0;', 'p[-1] = 0;', /in the heap but in no block/],
  ['use-after-free', 'char *p = malloc(40); free(p);|p[30] = 0;', 'p[30] = 0;', /writes to .* freed/],
  ['use-after-free', 'void **p = calloc(9, 4); kept = malloc(1); free(p);|kept = *p;', 'kept = *p;', /reads .* freed/],
  ['use-after-free', 'char *p = malloc(9); kept = malloc(1); kept = realloc(p, 99);|*p = 1;', '*p = 1;', /freed/],
  ['use-after-free', 'char *p = malloc(99); kept = malloc(1); p = realloc(p, 9);|p[60] = 1;', 'p[60] = 1;', /freed/],
  ['stack-meets-heap', 'while ((kept = malloc(1000)));|deep(2000);', HEAD.split('\n')[5], /stack has met the heap/],
])('%s stops at its C line in %s', async (rule, lines, line, message) => {
  expect((await findings(lines, 0))[0]).toEqual({ rule, line, message: expect.stringMatching(message) });
});

it.each([0, 2] as const)('finds nothing in correct use of ports and the heap, at -O%i', async (optimize) => {
  const churn = `put(&P1); P7 = 0; static char *blocks[32];
    for (int i = 0; i < 3000; i++) {
      int n = rand() % 32, how = rand() % 4; size_t size = rand() % 70;
      if (how == 0) blocks[n] = realloc(blocks[n], ++size);
      else { free(blocks[n]); blocks[n] = how == 1 ? aligned_alloc(32, size) : how == 2 ? calloc(size, 1) : malloc(size); }
      memset(blocks[n], i, size);
    }
    deep(100);`;
  expect(await findings(churn, optimize)).toEqual([]);
});
