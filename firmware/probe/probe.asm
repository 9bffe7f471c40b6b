; The probe's routines. The loader puts them at 3000H and calls them: see `call_routine` in loader.asm.
; They write no external memory, and make no pin an output.

	cpu	93C141
	maxmode	on

COPIES		equ	16
ROUNDS		equ	64

NOT_RAISED	equ	0FFh
NOT_CLEARED	equ	0FEh

	org	3000h

; ---- Vector slots

; Raises a request, and answers with the code that INTCLR clears it by. The count is how often its flag is polled.
; The data has the flag's address (2) and mask (1), a routine to call (2), and three lists of accesses:
; to raise the request, to keep it from coming again, and to tidy up.
find_slot:
	push	xde
	ld	xhl,0
	ld	hl,(xiy+)
	ld	d,(xiy+)
	ld	xiz,0
	ld	iz,(xiy+)
	calr	make_accesses
	call	(xiz)
	pop	xiz
	ld	e,NOT_RAISED
.poll:	ld	a,(xhl)
	and	a,d
	jr	nz,.raised
	sub	xiz,1
	jr	nz,.poll
	calr	make_accesses
	jr	.tidy
.raised:
	calr	make_accesses
	ld	e,NOT_CLEARED
	ld	a,(xhl)			; a flag that fell by itself would credit the first code
	and	a,d
	jr	z,.tidy
	ld	e,0
.try:	ld	(INTCLR),e
	nop				; p.87 gives a clear three instructions' time
	nop
	nop
	ld	a,(xhl)
	and	a,d
	jr	z,.tidy
	inc	1,e
	cp	e,40h
	jr	c,.try
	ld	e,NOT_CLEARED
.tidy:	calr	make_accesses
	ld	(result),e
	ld	xiy,result
	ld	xde,1
nothing:
	ret

; Each has an address (2), a size (1) and a value (4). Size 0 reads a byte. Address 0 ends the list.
make_accesses:
	ld	xix,0
	ld	ix,(xiy+)
	cp	ix,0
	ret	z
	ld	c,(xiy+)
	ld	xwa,(xiy+)
	cp	c,1
	jr	c,.read
	jr	z,.byte
	cp	c,2
	jr	z,.word
	ld	(xix),xwa
	jr	make_accesses
.word:	ld	(xix),wa
	jr	make_accesses
.byte:	ld	(xix),a
	jr	make_accesses
.read:	ld	a,(xix)
	jr	make_accesses

; One step of micro DMA in counter mode, which moves nothing. The codes of its registers are inferred, so it starts
; only if they read back. The PC has set every level to 0, so letting it in lets in no interrupt.
end_dma	macro	channel
	ld	xwa,scratch
	ldc	dmas{"channel"},xwa
	ldc	dmad{"channel"},xwa
	ld	wa,1
	ldc	dmac{"channel"},wa
	ld	a,1Ch
	ldc	dmam{"channel"},a
	ldc	xbc,dmad{"channel"}
	cp	bc,scratch
	ret	nz
	ldc	bc,dmac{"channel"}
	cp	bc,1
	ret	nz
	ld	a,1<<channel
	jp	start_dma
	endm

end_dma_0:	end_dma	0
end_dma_1:	end_dma	1
end_dma_2:	end_dma	2
end_dma_3:	end_dma	3
end_dma_4:	end_dma	4
end_dma_5:	end_dma	5
end_dma_6:	end_dma	6
end_dma_7:	end_dma	7

start_dma:
	ld	(DMAR),a
	ei	6
	ld	b,16
.wait:	djnz	b,.wait
	di
	ret

; ---- Times

; Runs the kernel that the count names ROUNDS times, and answers with the count of TMRB0, at 8 states each.
; A kernel starts with its stack pointer, and finds 1 in XWA, XBC and at (XIX), and Z clear.
run_kernel:
	ld	(saved_stack),xsp
	ld	xiz,xde
	ld	(rounds_left),ROUNDS
	ld	(TB0RUN),00h
	ld	(TB0MOD),21h
	ld	(TB0RUN),05h
.round:	ld	xsp,(xiz)
	ld	xix,scratch
	ld	xde,xix
	ld	xhl,xix
	ld	xiy,own_address
	ld	xwa,1
	ld	xbc,xwa
	ld	(xix),xwa
	or	a,a
	jp	(xiz+4)
kernel_end:
	sub	(rounds_left),1
	jr	nz,run_kernel.round
	ld	(TB0MOD),01h		; capture now
	ld	wa,(TB0CP0L)
	ld	(result),wa
	ld	(TB0RUN),00h
	ld	(TB0MOD),20h
	ld	xsp,(saved_stack)
	ld	xiy,result
	ld	xde,2
	ret

move_four macro
	ld	bc,4
	ldir	(xde+),(xhl+)
	endm

kernel	macro
	dd	stack_top
	rept	COPIES
	ALLARGS
	endm
	jp	kernel_end
	endm

; Each return leads to the next. Its stack follows the code.
returns	macro	size,pops_sr,instruction
	dd	frames
first:	rept	COPIES
	instruction
	endm
	jp	kernel_end
frames:
next	set	first
	rept	COPIES
next	set	next+size
	if	pops_sr
	dw	0F800h			; interrupts stay masked
	endif
	dd	next
	endm
	endm

; The PC knows these by their names: a class of the timing table, and the size of the operand.
time_nothing:			dd	stack_top
				jp	kernel_end
time_simple_b:			kernel	add a,c
time_simple_w:			kernel	add wa,bc
time_simple_l:			kernel	add xwa,xbc
time_immediate_b:		kernel	add a,9
time_immediate_w:		kernel	add wa,9
time_immediate_l:		kernel	add xwa,9
time_slowRegister_b:		kernel	ex a,c
time_slowRegister_w:		kernel	ex wa,bc
time_slowRegister_l:		kernel	paa xwa
time_moduloIncrement_w:		kernel	minc1 16,wa
time_shiftRegister_b:		kernel	rlc 1,a
time_shiftRegister_w:		kernel	rlc 1,wa
time_shiftRegister_l:		kernel	rlc 1,xwa
time_access_b:			kernel	ld a,(xix)
time_access_w:			kernel	ld wa,(xix)
time_access_l:			kernel	ld xwa,(xix)
time_twoAccesses_b:		kernel	add (xix),a
time_twoAccesses_w:		kernel	add (xix),wa
time_twoAccesses_l:		kernel	add (xix),xwa
time_rotateDigit_b:		kernel	rld a,(xix)
time_link_l:			kernel	link xiy,0
time_unlink_l:			kernel	unlk xiy
time_mul_b:			kernel	mul wa,c
time_mul_w:			kernel	mul xwa,bc
time_muls_b:			kernel	muls wa,c
time_muls_w:			kernel	muls xwa,bc
time_div_b:			kernel	div wa,c
time_div_w:			kernel	div xwa,bc
time_divs_b:			kernel	divs wa,c
time_divs_w:			kernel	divs xwa,bc
time_mulMemory_b:		kernel	mul wa,(xix)
time_mulMemory_w:		kernel	mul xwa,(xix)
time_mulsMemory_b:		kernel	muls wa,(xix)
time_mulsMemory_w:		kernel	muls xwa,(xix)
time_divMemory_b:		kernel	div wa,(xix)
time_divMemory_w:		kernel	div xwa,(xix)
time_divsMemory_b:		kernel	divs wa,(xix)
time_divsMemory_w:		kernel	divs xwa,(xix)
time_mula_w:			kernel	mula xwa
time_blockMove_b:		kernel	ldi (xde+),(xhl+)
time_blockMove_w:		kernel	ldiw (xde+),(xhl+)
time_blockCompare_b:		kernel	cpi a,(xhl+)
time_blockCompare_w:		kernel	cpi wa,(xhl+)
time_jump_b:			kernel	jr $+2
time_jump_w:			kernel	djnz de,$+3
time_jumpIndirect_b:		kernel	jp z,$+4
time_jumpIndirectTaken_b:	kernel	jp nz,$+4
time_call_b:			kernel	calr $+3
time_callIndirect_b:		kernel	call z,$+4
time_callIndirectTaken_b:	kernel	call nz,$+4
time_returnConditional_b:	kernel	ret z
time_returnConditionalTaken_b:	returns	2,0,ret nz
time_return_b:			returns	1,0,ret
time_returnAndDrop_b:		returns	3,0,retd 0
time_returnFromInterrupt_b:	returns	1,1,reti

; These differ from another kernel in one thing, which the table has a rule for.
time_withRegisterCode:		kernel	ld a,(xhl+)
time_jumpNotTaken:		kernel	jr z,$+2
time_shiftBy8:			kernel	rlc 8,wa
time_repeatOf4:			kernel	move_four

; ---- Data

	align	4
result:		dd	0
saved_stack:	dd	0
own_address:	dd	own_address
rounds_left:	dd	0
		db	4*COPIES dup (0)
scratch:	db	4*COPIES dup (0)
		db	4*COPIES dup (0)
stack_top:
