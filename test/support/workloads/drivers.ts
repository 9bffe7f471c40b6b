// Small programs at 80 MHz that work the hardware as drivers do. Each repeats its job, stores `checksum` and halts at
// `done`. A timer interrupt runs meanwhile.
import { START_SDRAM } from './large-program';

type Job = [setUp: string, job: string];

const USE_SDRAM = `	ld (P8FC2),02h
	ld (P8FC),06h
	ld (B2CSL),88h
	ld (MSAR2),80h
	ld (MAMR2),0FFh
	ld (B2CSH),0C1h
${START_SDRAM}`;

const sum = (data: string): Job => [
  `	ld xix,${data}
	ld bc,256
.clear:	ld (xix+),bc
	djnz bc,.clear`,
  `	ld xix,${data}
	ld bc,60
item:	ld xwa,(xix)
	add xiz,xwa
	rlc 1,xiz
probe:	xor xwa,xiz
	ld (xix+),xwa
	djnz bc,item`,
];

const JOBS = {
  'poll-timer-flag': [
    `	ld (TA23MOD),41h
	ld (TA2REG),10000&255
	ld (TA3REG),10000>>8
	ld (TA23RUN),07h`,
    `.wait:	inc 1,xiz
	bit 7,(INTETA23)
	jr z,.wait
	ld (INTCLR),64h/4`,
  ],
  'poll-adc': [
    `	ld (ADMOD1),80h`,
    `	ld (ADMOD0),08h
.wait:	inc 1,xiz
	bit 7,(ADMOD0)
	jr z,.wait
	add iz,(ADREG0L)`,
  ],
  'poll-uart-receive': [
    `	ld (SC0MOD0),29h`,
    `	ld bc,1000
.wait:	bit 3,(INTES0)
	jr nz,.got
	djnz bc,.wait
.got:	inc 1,xiz`,
  ],
  'poll-timer-capture': [
    `	ld (TB0MOD),21h
	ld (TB0RUN),05h`,
    `	ld bc,1000
.wait:	ld (TB0MOD),01h
	add iz,(TB0CP0L)
	djnz bc,.wait`,
  ],
  'spi-polled': [
    `	ld (PR),04h
	ld (PRCR),0Eh
	ld (PRFC),0Fh
	ldw (SPIMD),6043h
	ldw (SPICT),008Dh`,
    `	ld xix,buffer
	ld bc,512
.next:	ld (SPITD0),0FFh
.wait:	bit 0,(SPIST)
	jr z,.wait
	ld a,(SPIRD0)
	ld (xix+),a
	add iz,wa
	djnz bc,.next`,
  ],
  watchdog: [
    `	ld (WDMOD),0E2h`,
    `	ld bc,100
.next:	add xiz,xbc
	rlc 3,xiz
	ld (buffer),xiz
	ld (WDCR),4Eh
	djnz bc,.next`,
  ],
  'nand-read': [
    `	ld (P7),79h
	ld (P7CR),06h
	ld (P7FC),27h
	ld (P8FC2),0C0h
	ld (P8FC),0C4h
	ld (PJCR),60h
	ld (PJFC),7Fh
	ldw (NDFMCR1),0007h`,
    `	ldw (NDFMCR0),50A8h
	ld (NDFDTR0),0
	ldw (NDFMCR0),50C8h
	ld (NDFDTR0),0
	ld (NDFDTR0),0
	ld wa,(left)
	ld (NDFDTR0),a
	ld (NDFDTR0),w
	ld (NDFDTR0),0
	ldw (NDFMCR0),50A8h
	ld (NDFDTR0),30h
.busy:	bit 1,(NDFMCR0)
	jr nz,.busy
	ldw (NDFMCR0),540Dh
	ld xix,buffer
	ld bc,1024
.word:	ld wa,(NDFDTR0)
	ld (xix+),wa
	add iz,wa
	djnz bc,.word`,
  ],
  'sum-ram': sum('buffer'),
  'sum-sdram': [`${USE_SDRAM}\n${sum('600000h')[0]}`, sum('600000h')[1]],
  'far-data': [
    USE_SDRAM,
    `	ld bc,256
.next:	ld wa,bc
	and wa,3
	or wa,8000h
	ld (LOCALRY),wa
	ld (LOCALWY),wa
	ld xix,400000h
	ld e,8
.item:	add (xix),bc
	add xiz,(xix+)
	djnz e,.item
	djnz bc,.next`,
  ],
} satisfies Record<string, Job>;

export type Driver = keyof typeof JOBS;
export const DRIVERS = Object.keys(JOBS) as Driver[];

export function driverProgram(driver: Driver, rounds = 100_000_000): string {
  const [setUp, job] = JOBS[driver];
  return `	org 2000h
checksum: dd ?
left:	dd ?
buffer:	ds 2048
	org 3000h
start:	ld (PLLCR1),81h
.lock:	bit 5,(PLLCR0)
	jr z,.lock
	ld (PLLCR0),40h
${setUp}
	ld (P9CR),01h
	ld (P9FC),01h
	ld (BR0ADD),02h
	ld (BR0CR),4Ah
	or (SC0MOD0),09h
	ld (SC0BUF),'.'
	ld (TA01MOD),42h
	ld (TA0REG),50000&255
	ld (TA1REG),50000>>8
	ld (INTETA01),20h
	ld (TA01RUN),07h
	ld (ticks),5
	ld xiz,0
	ld xwa,${rounds}
	ld (left),xwa
	ei 0
round:
${job}
	ld xwa,1
	sub (left),xwa
	jr nz,round
	ld (checksum),xiz
	di
done:	halt
on_timer: dec 1,(ticks)
	jr nz,.out
	ld (ticks),5
	ld (SC0BUF),'.'
.out:	reti
	org 2F00h
ticks:	db ?
	org 0FFFF5Ch
	dd on_timer
	end start
`;
}
