; Two tasks take turns on a timer. Each calls a routine in its own bank of the flash, and both routines run at 800000H.
; Set a breakpoint in `count_primes`, and look at the Call Stack view: each task is a thread.

WINDOW		equ	800000h		; LOCAL-Z, which shows 4 MB of the flash at a time
BANK_SIZE	equ	400000h
BANKING_ON	equ	8000h
STACK_BYTES	equ	256

	org	2000h
saved_xsp:	dd	?,?		; of each task, while it waits
running:	dw	?		; 0 or 4
candidate:	dw	?
primes:		dw	?		; how many there are below 1000
fibonacci:	dd	?		; the 40th
finished:	db	?		; a bit for each task
stack_a:	ds	STACK_BYTES
stack_b:	ds	STACK_BYTES

; `org` says where a bank is stored, and `phase` where it runs.
bank	macro	number
	org	number*BANK_SIZE
	phase	WINDOW
	endm

	bank	1
; Counts the primes below 1000.
count_primes:
	ldw	(primes),0
	ldw	(candidate),2
.next:	calr	is_prime
	jr	z,.not_prime
	incw	1,(primes)
.not_prime:
	incw	1,(candidate)
	cpw	(candidate),1000
	jr	ult,.next
	ret

; Sets Z if the candidate has a divisor.
is_prime:
	ld	bc,2
.try:	ld	wa,bc
	mul	xwa,bc
	cp	wa,(candidate)
	ret	ugt
	ld	wa,(candidate)
	extz	xwa
	div	xwa,bc
	cp	qwa,0
	ret	z
	inc	1,bc
	jr	.try
	dephase

	bank	2
; Works out the 40th Fibonacci number, slowly enough to be interrupted.
find_fibonacci:
	ld	xhl,0
	ld	xde,1
	ld	c,40
.next:	ld	xwa,xde
	add	xde,xhl
	ld	xhl,xwa
	calr	dawdle
	djnz	c,.next
	ld	(fibonacci),xhl
	ret

dawdle:	ld	iy,2000
.spin:	djnz	iy,.spin
	ret
	dephase

; The rest is in COMMON-Z, which no bank hides.
	org	0FF0000h
	include	"../common/system.inc"

reset:	ld	xsp,STACK_TOP
	calr	start_system
	ld	(P8FC2),04h		; P82 becomes CSZA, the flash's select for banks
	ld	(P8FC),0
	ld	(finished),0
	ld	xwa,task_b
	ld	xix,stack_b+STACK_BYTES
	calr	prepare_task
	ld	(saved_xsp+4),xix
	ld	xwa,task_a
	ld	xix,stack_a+STACK_BYTES
	calr	prepare_task
	ld	(TA01MOD),0Ch		; TMRA1 counts the slowest clock
	ld	(TA1REG),20
	ld	(INTETA01),30h
	ld	(TA01RUN),0Eh
	ldw	(running),0
	ld	xsp,xix
	jr	resume

; Builds the frame that `resume` takes, for a task that starts at XWA, below XIX. Leaves XIX at its bottom.
prepare_task:
	ld	(-xix),xwa
	ldw	(-xix),8800h		; SR, with interrupts let in
	ld	bc,(7*4+2)/2
.clear:	ldw	(-xix),0
	djnz	bc,.clear
	ret

; The scheduler. A task's bank is part of what it saves.
on_tick:
	push	xwa
	push	xbc
	push	xde
	push	xhl
	push	xix
	push	xiy
	push	xiz
	pushw	(LOCALPZ)
	feed_watchdog
	ld	xix,saved_xsp
	ld	wa,(running)
	ld	(xix+wa),xsp
	xor	wa,4
	ld	(running),wa
	ld	xsp,(xix+wa)
resume:	pop	wa
	ld	(LOCALPZ),wa
	pop	xiz
	pop	xiy
	pop	xix
	pop	xhl
	pop	xde
	pop	xbc
	pop	xwa
	reti

; Calls XIX in bank A. Code in the window must not change the window's bank, so this is done from here.
far_call:
	pushw	(LOCALPZ)
	ld	w,BANKING_ON>>8
	ld	(LOCALPZ),wa
	ld	wa,(LOCALPZ)		; the data book's examples read it back before they use the bank
	call	(xix)
	pop	wa
	ld	(LOCALPZ),wa
	ret

task_a:	ld	a,1
	ld	xix,count_primes
	calr	far_call
	set	0,(finished)
.again:	halt
	jr	.again

task_b:	ld	a,2
	ld	xix,find_fibonacci
	calr	far_call
	set	1,(finished)
.again:	halt
	jr	.again

	vector	V_RESET,reset
	vector	V_INTTA1,on_tick
