; The end of a program. The emulator knows it by the bytes from HALT on, also in an image without symbols, and takes
; the status from XHL.
	$maximum
	module	stop
	public	__stop

f_code	section	code large
__stop:	ld	xhl,(xsp+4)
again:	di
	halt
	jr	again			; some interrupts end HALT although they are masked
	db	"exit"
