	$maximum
	module	interrupts
	public	__mask_interrupts,__restore_interrupts

f_code	section	code large
__mask_interrupts:
	push	sr
	di
	pop	hl
	ret

__restore_interrupts:
	pushw	(xsp+4)
	pop	sr
	ret
