; Where a C program begins. A program replaces all of the start-up code by defining __start, or a reset vector.
	$maximum
	module	reset
	public	__start
	extern	__stack_top,__start_program

f_code	section	code large
__start:
	di				; a download may have left interrupts on
	ldf	0
	ld	xsp,__stack_top
	jp	__start_program
