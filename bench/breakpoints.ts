import { ok } from 'node:assert';
import { driverProgram } from '../test/support/workloads/drivers';
import type { Report } from './report';
import { inTemporaryFolder, writeSource } from './support/command';
import { Debugger } from './support/debugger';

const ROUNDS = 200_000;
const RUNS = 2;
/** In the page that the loop works on, just after its data. */
const UNTOUCHED = { 'sum-ram': 0x2008 + 0xf4, 'sum-sdram': 0x6000f4 };

interface Obstacle {
  readonly watched?: number;
  /** Of a breakpoint on one of the loop's six instructions. */
  readonly condition?: string;
}

/** From the loop's start to its end. */
async function millisecondsWith(program: string, { watched, condition }: Obstacle): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < RUNS; run++) {
    const client = await new Debugger().enter(program, { speed: 'max' });
    await client.send('setFunctionBreakpoints', { breakpoints: [{ name: 'round' }] });
    await client.millisecondsToBreakpoint();
    const breakpoints = [{ name: 'done' }, ...(condition ? [{ name: 'probe', condition }] : [])];
    const watchpoints = watched ? [{ dataId: `${watched}/4`, accessType: 'readWrite' as const }] : [];
    const responses = [
      await client.setFunctionBreakpointsRequest({ breakpoints }),
      await client.setDataBreakpointsRequest({ breakpoints: watchpoints }),
    ];
    ok(responses.every(({ body }) => body.breakpoints.every(({ verified }) => verified)));
    times.push(await client.millisecondsToBreakpoint());
    ok((await client.numberOf('long(left)')) === 0);
    await client.close();
  }
  return Math.min(...times);
}

/** What the debugger's watchpoints and conditions cost a hot loop that they never stop. */
export async function measure(report: Report): Promise<void> {
  await inTemporaryFolder(async (folder) => {
    for (const [driver, place] of [
      ['sum-ram', 'internal RAM'],
      ['sum-sdram', 'SDRAM'],
    ] as const) {
      const program = writeSource(folder, driverProgram(driver, ROUNDS));
      const plain = await millisecondsWith(program, {});
      const slowdown = async (obstacle: Obstacle) => (await millisecondsWith(program, obstacle)) / plain;
      report.figure(
        `a watchpoint beside hot data in ${place}`,
        await slowdown({ watched: UNTOUCHED[driver] }),
        'times',
        { atMost: 1.5 },
      );
      for (const condition of ['bc == 1000', 'long(xix) == 12345678h && bc > 100']) {
        report.figure(`  the false condition ${condition}`, await slowdown({ condition }), 'times', { atMost: 5 });
      }
    }
  });
}
