import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ABIS } from '../toolchain/c/common/options';
import { millisecondsOf, type Report } from './report';
import { CLI, firmware, inTemporaryFolder, run } from './support/command';

const PRINT_PEAK_KB = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';
const LINES_PER_MODULE = 50;

/** What a driver is made of: a ring buffer, a checksum, a state machine and a filter. Each calls the one before. */
const moduleText = (n: number) => `struct ring${n} {
    unsigned char data[32];
    unsigned char head, tail;
    unsigned flags : 3;
};
static struct ring${n} ring${n};
static short history${n}[8];

static int take${n}(struct ring${n} *ring)
{
    if (ring->head == ring->tail)
        return -1;
    return ring->data[ring->tail++ % sizeof ring->data];
}

static unsigned short checksum${n}(const unsigned char *bytes, unsigned length)
{
    unsigned short crc = ${n};
    while (length--) {
        crc ^= *bytes++ << 8;
        for (int bit = 0; bit < 8; bit++)
            crc = crc & 0x8000 ? crc << 1 ^ 0x1021 : crc << 1;
    }
    return crc;
}

long poll${n}(int state, long total)
{
    int next;
    while ((next = take${n}(&ring${n})) >= 0) {
        switch (state) {
        case 0:
            state = next == ${n % 256} ? 1 : 0;
            break;
        case 1:
            ring${n}.flags = next >> 2;
            state = 2;
            break;
        default:
            history${n}[next & 7] += checksum${n}(ring${n}.data, next / 9);
            state = 0;
        }
    }
    for (int i = 0; i < 8; i++)
        total += (long)history${n}[i] * (i + state);
    if (total > 100000)
        total /= 3;
    return ${n === 0 ? 'total' : `poll${n - 1}(state, total) + 1`};
}
`;

/** The whole command, in a process of its own, on a file that it has not seen. */
function timeBuild(lines: number, ...options: string[]): Promise<{ seconds: number; peakMB: number }> {
  return inTemporaryFolder(async (cwd) => {
    const count = lines / LINES_PER_MODULE;
    const modules = Array.from({ length: count }, (_, index) => moduleText(index));
    writeFileSync(join(cwd, 'main.c'), `${modules.join('\n')}\nint main(void) { return poll${count - 1}(0, 0); }\n`);
    const command = ['--import', PRINT_PEAK_KB, CLI, 'build', 'main.c', '-O2', ...options];
    let peakKB = 0;
    const ms = await millisecondsOf(() => {
      peakKB = Number(execFileSync(process.execPath, command, { cwd, encoding: 'utf8' }).trim().split('\n').at(-1));
    });
    return { seconds: ms / 1000, peakMB: peakKB / 1024 };
  });
}

export async function measure(report: Report): Promise<void> {
  const built = await timeBuild(10_000, '-o', 'main.hex');
  report.figure('Compile and link 10,000 lines of C at -O2', built.seconds, 's', { atMost: 3, isKnownMiss: true });
  report.figure('  its peak memory', built.peakMB, 'MB', { atMost: 500 });
  // The variables of the larger program do not fit the RAM, so these two are not linked.
  const [small, large] = [
    await timeBuild(10_000, '-S', '-o', 'main.s'),
    await timeBuild(100_000, '-S', '-o', 'main.s'),
  ];
  report.figure('Compile 100,000 lines at -O2', large.seconds, 's');
  report.figure('The same, against 10,000 lines', large.seconds / small.seconds, 'times', { atMost: 12 });

  for (const abi of ABIS) {
    const [plain, optimised] = ['-O0', '-O2'].map((level) => run(firmware('workload.c'), level, '--abi', abi));
    if (plain.stop !== 'exit' || plain.uart !== optimised.uart)
      throw new Error(`workload.c went wrong with --abi ${abi}`);
    const goal = { atMost: 0.5 };
    report.figure(`States at -O2 against -O0, --abi ${abi}`, optimised.states / plain.states, 'times', goal);
  }
}
