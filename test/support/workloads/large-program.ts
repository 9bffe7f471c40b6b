// A large program in the style of compiled C, at 80 MHz. Four pre-empted tasks each make `rounds` calls into a hot set
// with a flat profile. The program then stores `checksum` and halts at `done`. The checksum depends on neither `place`
// nor `hz`. It passes `tenth` every 100 ms.
import { BANKS, FunctionWriter, type GeneratedFunction } from './functions';

/** `bare` has one task and uses no SFRs, so MAME runs it too. It leaves its checksum in XIX, with XIZ = 0. */
export type Place = 'ram' | 'flash' | 'flash-banked' | 'sdram' | 'sdram-banked' | 'bare';

const DEFAULTS = {
  seed: 1,
  /** Of about 85 instructions and 260 bytes each. The internal RAM has room for 800. */
  functions: 1300,
  hot: 260,
  place: 'flash' as Place,
  /** Task switches a second; 200 or more. */
  hz: 1000,
  rounds: 1_000_000,
  /** If not 0, one round in 2^cold calls any function, hot or not. */
  cold: 0,
  /** The percentage of calls between functions that leave their bank. */
  far: 10,
};
export type LargeProgramOptions = Partial<typeof DEFAULTS>;

const TASKS = 4;
const RUNS_AT = {
  bare: 0x210000,
  ram: 0x3000,
  flash: 0xc00000,
  'flash-banked': 0x900000,
  sdram: 0x600000,
  'sdram-banked': 0x400000,
};

function layoutOf(place: Place) {
  const [isBanked, isInSdram, isBare] = [place.endsWith('banked'), place.startsWith('sdram'), place === 'bare'];
  const runsAt = RUNS_AT[place];
  const storedAt = (bank: number) =>
    isInSdram ? 0xc00000 + bank * 0x100000 : isBanked ? bank * 0x400000 + 0x100000 : runsAt;
  const banks = Array.from({ length: isBanked ? BANKS : 1 }, (_, bank) => ({ storedAt: storedAt(bank) }));
  const data = isBare ? 0x4000 : isInSdram ? 0x780000 : 0x40000;
  return { isBanked, isInSdram, isBare, runsAt, banks, data, window: isInSdram ? 'Y' : 'Z' };
}

const setBank = (window: string) => `ld (LOCALP${window}),wa\n\tld (LOCALR${window}),wa`;

const BARE_START = `	org	200000h
reset:	ld	xwa,0
	ld	xix,DATA
	ld	bc,1024
.fill:	add	xwa,9E3779B1h
	ld	(xix+),xwa
	djnz	bc,.fill
	ld	xiz,DATA
	ld	(xiz+512),0
	lda	xsp,(xiz+4096)
`;

export const START_SDRAM = `	ld	(PJFC),9Fh
	ld	(PFFC),80h
	ld	(MSAR1),40h
	ld	(MAMR1),0FFh
	ld	(B1CSH),8Dh
	ld	(SDCISR),7Dh
	ld	(SDACR),91h
	ld	(SDCMM),01h
.busy:	cp	(SDCMM),0
	jr	nz,.busy
	ld	(SDRCR),1Bh`;

const prepareTask = (task: number) => `	ld	xiz,DATA+${task * 4096}
	ld	(xiz+512),0
	lda	xsp,(xiz+4096)
	ld	xwa,task
	push	xwa
	pushw	8800h
	lda	xsp,(xsp-24)
	push	xiz
	pushw	8000h
	ld	(stacks+${4 * task}),xsp`;

function startWithTasks(
  { isBanked, isInSdram, runsAt, banks, window }: ReturnType<typeof layoutOf>,
  hz: number,
): string {
  const period = Math.round(1e7 / hz);
  const copyBank = (
    { storedAt }: { storedAt: number },
    bank: number,
  ) => `${isBanked ? `\tldw\t(LOCALWY),${0x8000 + bank}` : ''}
	ld	xiy,${storedAt}
	ld	xix,${runsAt}
.copy${bank}:	ld	bc,512
	ldirw	(xix+),(xiy+)
	cp	xix,end${bank}
	jr	ult,.copy${bank}`;
  return `	org	0FF0000h
reset:	ld	xsp,4A000h
	ld	(WDMOD),0
	ld	(WDCR),0B1h
	ld	(P8FC2),02h
	ld	(P8FC),06h
	ld	(B2CSL),88h
	ld	(MSAR2),80h
	ld	(MAMR2),0FFh
	ld	(B2CSH),0C1h
	ld	(SYSCR1),0
	ld	(PLLCR1),81h
.lock:	bit	5,(PLLCR0)
	jr	z,.lock
	ld	(PLLCR0),40h
${isInSdram ? [START_SDRAM, ...banks.map(copyBank)].join('\n') : ''}
	ld	xwa,0
	ld	(checksum),xwa
	ld	(finished),xwa
	ld	(current),xwa
	ld	(ticks),xwa
	ld	xix,DATA
	ld	bc,${TASKS * 1024}
.fill:	add	xwa,9E3779B1h
	ld	(xix+),xwa
	djnz	bc,.fill
${Array.from({ length: TASKS }, (_, task) => prepareTask(task)).join('\n')}
	ld	(P9CR),01h
	ld	(P9FC),01h
	ld	(BR0ADD),02h
	ld	(BR0CR),4Ah
	ld	(SC0MOD0),09h
	ld	(SC0BUF),'.'
	ld	(TA01MOD),41h
	ld	(TA0REG),${period & 255}
	ld	(TA1REG),${period >> 8}
	ld	(INTETA01),20h
	ld	(TA01RUN),0Fh
	ld	xsp,(stacks)
	jp	resume

on_timer:
	push	xwa
	push	xbc
	push	xde
	push	xhl
	push	xix
	push	xiy
	push	xiz
	pushw	${isBanked ? `(LOCALP${window})` : '0'}
	incw	1,(ticks)
	cpw	(ticks),${Math.round(hz / 10)}
	jr	ne,next_task
tenth:	ldw	(ticks),0
	ld	(SC0BUF),'.'
next_task: ld	wa,(current)
	ld	xix,stacks
	ld	(xix+wa),xsp
	inc	4,wa
	and	wa,${4 * TASKS - 1}
	ld	(current),wa
	ld	xsp,(xix+wa)
resume:	pop	wa
	${isBanked ? setBank(window) : ''}
	pop	xiz
	pop	xiy
	pop	xix
	pop	xhl
	pop	xde
	pop	xbc
	pop	xwa
	reti

`;
}

const STRING_FUNCTIONS = `strcpy:	ld	xix,(xsp+4)
	ld	xiy,(xsp+8)
	ld	xhl,0
.next:	ld	a,(xiy+)
	ld	(xix+),a
	inc	1,xhl
	cp	a,0
	jr	ne,.next
	ret
strcmp:	ld	xix,(xsp+4)
	ld	xiy,(xsp+8)
.next:	ld	l,(xix+)
	ld	a,(xiy+)
	cp	l,a
	jr	ne,.differ
	cp	a,0
	jr	ne,.next
.differ: sub	l,a
	exts	hl
	exts	xhl
	ret
strhash: ld	xix,(xsp+4)
	ld	xhl,5381
.next:	ld	a,(xix+)
	cp	a,0
	ret	eq
	rlc	5,xhl
	xor	l,a
	jr	.next`;

function constantsOf(writer: FunctionWriter): string {
  const letter = (_: unknown, at: number) => (at < 3 ? 'a' : String.fromCharCode(97 + writer.random(26)));
  const text = () => Array.from({ length: 4 + writer.random(20) }, letter).join('');
  const texts = Array.from({ length: 16 }, (_, number) => `text${number}:\tdb "${text()}",0`);
  const row = () => `\tdw ${Array.from({ length: 8 }, () => writer.random(65536)).join(',')}`;
  return [...texts, '\talign\t4', 'constants:', ...Array.from({ length: 32 }, row)].join('\n');
}

const tableOf = (functions: readonly GeneratedFunction[]) =>
  functions.map(({ id, bank }) => `\tdd f${id}+${bank << 24}`).join('\n');

export function largeProgram(given: LargeProgramOptions = {}): string {
  const options = { ...DEFAULTS, ...given };
  const { hz, rounds, cold } = options;
  const layout = layoutOf(options.place);
  const { isBanked, isBare, window } = layout;
  const writer = new FunctionWriter({ ...options, isBanked });
  const { all, hot } = writer;
  const code = layout.banks.map((): string[] => []);
  for (const each of all) code[isBanked ? each.bank : 0].push(writer.write(each));
  return `DATA	equ	${layout.data}		; 4 KB for each task: its fields, then its stack
	org	2000h
checksum: dd	?
finished: dd	?
current: dd	?
ticks:	dd	?
spare:	dd	?		; never touched
stacks:	dd	${TASKS} dup (?)
${layout.banks.map(({ storedAt }, bank) => `\torg\t${storedAt}\n\tphase\t${layout.runsAt}\n${code[bank].join('\n')}\nend${bank}:\n\tdephase`).join('\n')}
${isBare ? BARE_START : startWithTasks(layout, hz)}
; (xiz) is the random state, (xiz+4) the sum and (xiz+8) the rounds left.
task:	ld	xwa,${rounds}
	ld	(xiz+8),xwa
round:	ld	xwa,(xiz)
	ld	xbc,xwa
	sll	13,xbc
	xor	xwa,xbc
	ld	xbc,xwa
	srl	16,xbc
	srl	1,xbc
	xor	xwa,xbc
	ld	xbc,xwa
	sll	5,xbc
	xor	xwa,xbc
	ld	(xiz),xwa
	push	xwa
	ld	xbc,(xiz+4)
	push	xbc
	ld	xix,hot_table
	ld	bc,${hot.length}
${
  cold
    ? `	ld	de,qwa
	and	de,${(1 << cold) - 1}
	jr	nz,.chosen
	ld	xix,whole_table
	ld	bc,${all.length}
.chosen:`
    : ''
}
	mul	xwa,bc
	srl	16,xwa
	sll	2,xwa
	add	xix,xwa
	ld	xix,(xix)
	ld	wa,qix
	srl	8,wa
	or	wa,8000h
	and	xix,0FFFFFFh
	call	${isBanked ? 'far_call' : '(xix)'}
	lda	xsp,(xsp+8)
	add	(xiz+4),xhl
	ld	xwa,1
	sub	(xiz+8),xwa
	jr	nz,round
${isBare ? '\tld\txix,(xiz+4)\n\tld\txiz,0\n\tjr\tdone' : ''}
	di
	ld	xwa,(xiz+4)
	add	(checksum),xwa
	inc	1,(finished)
	cp	(finished),${TASKS}
	jr	eq,done
	ei	0
.idle:	halt
	jr	.idle
done:	halt
	jr	done

; Calls XIX in bank WA, with the caller's two arguments.
far_call:
	pushw	(LOCALP${window})
	${setBank(window)}
	ld	xbc,(xsp+10)
	push	xbc
	ld	xbc,(xsp+10)
	push	xbc
	call	(xix)
	lda	xsp,(xsp+8)
	pop	wa
	${setBank(window)}
	ret

${STRING_FUNCTIONS}

${constantsOf(writer)}
	org	${isBare ? '3E0000h' : '0F80000h'}
hot_table:
${tableOf(hot)}
whole_table:
${tableOf(all)}
${writer.tables.join('\n')}
${isBare ? '\tend\treset' : '\torg\t0FFFF00h\n\tdd\treset\n\torg\t0FFFF5Ch\n\tdd\ton_timer'}
`;
}
