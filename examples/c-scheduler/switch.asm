; The task switch. C names have a _ before them here, and these two fill the vectors of timer 1 and of SWI 1.

	$maximum
	public	_INTTA1_handler,_SWI1_handler
	extern	_milliseconds,_choose_task

f_code	section	code large

_INTTA1_handler:
	push	xwa
	ld	xwa,1
	add	(_milliseconds),xwa
	pop	xwa

; The CPU has pushed PC and SR.
_SWI1_handler:
	di
	push	xwa
	push	xbc
	push	xde
	push	xhl
	push	xix
	push	xiy
	push	xiz
	ld	xwa,xsp
	push	xwa			; arguments go on the stack
	call	_choose_task
	ld	xsp,xhl			; and a result comes in XHL
	pop	xiz
	pop	xiy
	pop	xix
	pop	xhl
	pop	xde
	pop	xbc
	pop	xwa
	reti

	end
