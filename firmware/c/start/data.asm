; Gives the variables their first values. Each entry of the linker's table has a size, where the bytes go, and where
; they come from, or 0 for zeros. A size of 0 ends it. It calls nothing, as a program's own memcpy may not be in RAM yet.
	$maximum
	module	data
	public	__init_data
	extern	__init_table

f_code	section	code large
__init_data:
	ld	xhl,__init_table
entry:	ld	xbc,(xhl+)
	or	xbc,xbc
	ret	z
	ld	xix,(xhl+)
	ld	xiy,(xhl+)
	or	xiy,xiy
	jr	nz,copy
	ld	xiy,xix			; each zero is copied from the one before
	ld	(xix+),0
	sub	xbc,1
copy:	ld	de,qbc			; whole blocks of 64 KB
	or	bc,bc
	jr	z,blocks
	ldir	(xix+),(xiy+)
blocks:	or	de,de
	jr	z,entry
	ldir	(xix+),(xiy+)
	dec	1,de
	jr	blocks
