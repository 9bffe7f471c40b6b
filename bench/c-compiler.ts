import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ABIS } from '../toolchain/c/common/options';
import { median, millisecondsOf, type Report } from './report';
import { CLI, firmware, inTemporaryFolder, run } from './support/command';

const PRINT_PEAK_KB = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';
const LINES_PER_MODULE = 50;
const PROJECT_FILES = 30;
const MODULES_PER_FILE = 20;
const REBUILDS = 3;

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

/** A project of many files, some 160 KB of code, after an edit to one of them. */
function timeRebuild(): Promise<number> {
  return inTemporaryFolder(async (cwd) => {
    const sources = Array.from({ length: PROJECT_FILES }, (_, file) => {
      const first = file * MODULES_PER_FILE;
      const modules = Array.from({ length: MODULES_PER_FILE }, (_, index) => moduleText(first + index));
      const before = first === 0 ? '' : `long poll${first - 1}(int state, long total);\n`;
      writeFileSync(join(cwd, `part${file}.c`), before + modules.join('\n'));
      return `part${file}.c`;
    });
    const last = `poll${PROJECT_FILES * MODULES_PER_FILE - 1}`;
    writeFileSync(join(cwd, 'tlcs900.json'), JSON.stringify({ sources: ['main.c', ...sources] }));
    const env = { ...process.env, TLCS900_CACHE: join(cwd, 'cache') };
    const times = [];
    for (let edit = 0; edit <= REBUILDS; edit++) {
      writeFileSync(join(cwd, 'main.c'), `long ${last}(int, long);\nint main(void) { return ${last}(${edit}, 0); }\n`);
      const build = () => void execFileSync(process.execPath, [CLI, 'build', '.', '-o', 'main.hex'], { cwd, env });
      times.push(await millisecondsOf(build));
    }
    return median(times.slice(1)) / 1000;
  });
}

export async function measure(report: Report): Promise<void> {
  const built = await timeBuild(10_000, '-o', 'main.hex');
  report.figure('Compile and link 10,000 lines of C at -O2', built.seconds, 's', { atMost: 3 });
  report.figure('  its peak memory', built.peakMB, 'MB', { atMost: 500 });
  report.figure('Build 30,000 lines in 31 files again, after an edit to main.c', await timeRebuild(), 's');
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
